"""Two Hooke joints on one intermediate shaft."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from kb.calculators.core import measuring
from kb.calculators.core.declaration import Calculator, Formula, Result
from kb.calculators.core.inputs import number
from kb.calculators.core.numerics import TURN, sin_cos
from kb.calculators.core.plots import Curve, Plot, point
from kb.calculators.hooke_joint import RATIO_OUTPUTS, angle_error, speed_ratio, steep_angle_warnings, versine
from kb.text import msg, verbatim

if TYPE_CHECKING:
    from kb.model.mechanism import Mechanism


@dataclass(frozen=True)
class Inputs:
    shaft_angle_1_deg: float = number(msg("Angle of joint 1, α1"), at_least=0, below=90, example=15)
    shaft_angle_2_deg: float = number(msg("Angle of joint 2, α2"), at_least=0, below=90, example=25)
    yoke_phase_deg: float = number(msg("Phase of the yokes ψ"), example=30, slider=(-180, 180))
    plane_twist_deg: float = number(msg("Angle between the bend planes η"), example=10, slider=(-180, 180))
    input_angle_deg: float = number(msg("Input angle φ1"), example=60, slider=(0, 360))

    @property
    def gamma(self) -> float:
        return math.fmod(self.yoke_phase_deg, 360) - math.fmod(self.plane_twist_deg, 360)


def overall_ratio(given: Inputs, input_angle: Any) -> Any:
    first = given.shaft_angle_1_deg
    intermediate = np.fmod(input_angle, 360) + angle_error(first, input_angle)
    return speed_ratio(first, input_angle) * speed_ratio(
        given.shaft_angle_2_deg, intermediate + 90 + given.gamma
    )


def unevenness(first: Any, second: Any, gamma: Any) -> Any:
    """sqrt(F² − 4), from F − 2 written as a sum of squares, so that an even drive gives exactly zero."""
    c1, c2, (sine, cosine) = sin_cos(first)[1], sin_cos(second)[1], sin_cos(gamma)
    difference = 2 * sin_cos((first + second) / 2)[0] * sin_cos((first - second) / 2)[0]
    excess = ((cosine * difference) ** 2 + (sine * (versine(first) + c1 * versine(second))) ** 2) / (c1 * c2)
    return np.sqrt(excess * (excess + 4))


def compute(given: Inputs) -> Result:
    first, second = given.shaft_angle_1_deg, given.shaft_angle_2_deg
    swing = unevenness(first, second, given.gamma)
    largest = (np.hypot(swing, 2) + swing) / 2
    outputs = {
        "speed_ratio": overall_ratio(given, given.input_angle_deg),
        "intermediate_ratio": speed_ratio(first, given.input_angle_deg),
        "ratio_max": largest,
        "ratio_min": 1 / largest,
        "unevenness": swing,
    }
    even = msg("The output runs evenly; the intermediate shaft still fluctuates.")
    warnings = steep_angle_warnings(shaft_angle_1_deg=first, shaft_angle_2_deg=second)
    return Result(outputs, warnings, [even] if swing < 1e-12 and first > 0 else [])


def plots(given: Inputs) -> list[Plot]:
    first, second, phi = given.shaft_angle_1_deg, given.shaft_angle_2_deg, given.input_angle_deg % 360
    now = unevenness(first, second, given.gamma)
    seconds = np.union1d(np.linspace(0, max(45, first, second), 181), [first])
    output = msg("output shaft")
    ratios = [
        Curve(output, TURN, overall_ratio(given, TURN)),
        Curve(msg("intermediate shaft"), TURN, speed_ratio(first, TURN), "dashed"),
        point(phi, overall_ratio(given, phi)),
    ]
    by_phase = [
        Curve(output, TURN - 180, unevenness(first, second, TURN - 180)),
        point((given.gamma + 180) % 360 - 180, now),
    ]
    by_angle = [
        Curve(output, seconds - first, unevenness(first, seconds, given.gamma)),
        point(second - first, now),
    ]
    return [
        Plot(
            "ratio",
            msg("Speed ratios over a turn"),
            "input_angle_deg",
            "speed_ratio",
            ratios,
        ),
        Plot(
            "phase",
            msg("The cost of wrong phasing"),
            "phase_error_deg",
            "unevenness",
            by_phase,
        ),
        Plot(
            "angles",
            msg("The cost of unequal angles"),
            "angle_difference_deg",
            "unevenness",
            by_angle,
        ),
    ]


def measured(mechanism: "Mechanism") -> dict[str, float]:
    driving, first, second, driven = (mechanism.joints[name] for name in "ABCD")
    shaft = measuring.place(mechanism, "C") - measuring.place(mechanism, "B")
    return {
        "shaft_angle_1_deg": measuring.acute_angle(driving.axis, shaft),
        "shaft_angle_2_deg": measuring.acute_angle(shaft, driven.axis),
        "yoke_phase_deg": measuring.angle_about(shaft, first.axis2 or (), second.axis),
        "plane_twist_deg": measuring.angle_about(shaft, driving.axis, driven.axis),
    }


CALCULATOR = Calculator(
    title=msg("Double Hooke joint"),
    subject="joints",
    position=2,
    answers=msg(
        "Whether a shaft with two joints runs evenly, and what unequal angles or wrongly phased yokes cost."
    ),
    inputs=Inputs,
    outputs={
        "speed_ratio": msg("Speed ratio ω3/ω1"),
        "intermediate_ratio": msg("Intermediate shaft ω2/ω1"),
        **RATIO_OUTPUTS,
    },
    compute=compute,
    plots=plots,
    axes={
        "phase_error_deg": verbatim("γ = ψ − η"),
        "angle_difference_deg": verbatim("α2 − α1"),
    },
    formulas=(
        Formula(r"K(α, φ) = \frac{\cos α}{1 - \sin^2 α \cos^2 φ}", ours=False),
        Formula(r"γ = ψ - η, \quad c_1 = \cos α_1, \quad c_2 = \cos α_2"),
        Formula(r"\frac{ω_3}{ω_1} = K(α_1, φ_1) \, K(α_2, φ_2 + 90° + γ)"),
        Formula(
            r"F = \left(\frac{c_1}{c_2} + \frac{c_2}{c_1}\right) \cos^2 γ + \left(c_1 c_2 + \frac{1}{c_1 "
            r"c_2}\right) \sin^2 γ"
        ),
        Formula(r"δ = \sqrt{F^2 - 4}, \quad K_{max} = \frac{F + δ}{2} = \frac{1}{K_{min}}"),
    ),
    assumptions=(
        msg("Rigid links, no clearance. φ1 and φ2 are those of the first joint alone."),
        msg(
            "ψ runs from the first to the second pin of the intermediate shaft (0: both yokes in one "
            "plane). η runs from the bend plane of joint 1 to that of joint 2 (0 or 180°: a flat Z or W "
            "layout). Both are measured in the direction of rotation."
        ),
        msg("The output is even when α1 = α2 and γ is a multiple of 180°."),
    ),
    source="kozlov-hooke",
    from_source=msg("The ratio of one joint, and the remark that two can connect skew shafts."),
    ours=msg("All the formulas for two joints."),
    pairs={"ШЛ2": {}, "ШК2": {}, "КК2": {}},
    mechanisms={"double-hooke-joint": measured},
    related=("hooke-joint", "cardan-acceleration"),
)
