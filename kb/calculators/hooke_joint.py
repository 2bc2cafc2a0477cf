"""One Hooke joint: how its output runs ahead and falls behind during a turn."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from kb.calculators.core import measuring
from kb.calculators.core.declaration import Calculator, Formula, Result
from kb.calculators.core.inputs import number, sentence
from kb.calculators.core.numerics import TURN, sin_cos
from kb.calculators.core.plots import Curve, Plot, point
from kb.text import Text, figure, msg, msg_in, verbatim

if TYPE_CHECKING:
    from kb.model.mechanism import Mechanism


@dataclass(frozen=True)
class Inputs:
    shaft_angle_deg: float = number(
        msg("Angle between the shafts α"), at_least=0, below=90, example=30, slider=(0, 60)
    )
    input_angle_deg: float = number(msg("Input angle φ1"), example=45, slider=(0, 360))


def versine(degrees: Any) -> Any:
    """1 − cos, keeping its digits at small angles."""
    return 2 * sin_cos(degrees / 2)[0] ** 2


def speed_ratio(shaft_angle: Any, input_angle: Any) -> Any:
    cos_a, (sine, cosine) = sin_cos(shaft_angle)[1], sin_cos(input_angle)
    return cos_a / (sine**2 + (cos_a * cosine) ** 2)


def angle_error(shaft_angle: Any, input_angle: Any) -> Any:
    """φ2 − φ1, in degrees."""
    cos_a, (sine, cosine) = sin_cos(shaft_angle)[1], sin_cos(input_angle)
    return np.degrees(np.arctan2(versine(shaft_angle) * sine * cosine, cos_a * cosine**2 + sine**2))


def unevenness(shaft_angle: Any) -> Any:
    sine, cosine = sin_cos(shaft_angle)
    return sine**2 / cosine


def steep_angle_warnings(**angles: float) -> list[Text]:
    return [
        sentence(msg("{name} is over 45°: the yokes of an ordinary joint would collide."), name=name)
        for name, angle in angles.items()
        if angle > 45
    ]


def compute(given: Inputs) -> Result:
    alpha, phi = given.shaft_angle_deg, given.input_angle_deg
    cos_a = sin_cos(alpha)[1]
    outputs = {
        "output_angle_deg": phi + angle_error(alpha, phi),
        "speed_ratio": speed_ratio(alpha, phi),
        "ratio_max": 1 / cos_a,
        "ratio_min": cos_a,
        "unevenness": unevenness(alpha),
        "max_angle_error_deg": np.degrees(np.arctan(versine(alpha) / (2 * np.sqrt(cos_a)))),
    }
    return Result(outputs, steep_angle_warnings(shaft_angle_deg=alpha))


def angle_label(degrees: float) -> Text:
    return verbatim("α = ") + figure(degrees) + "°"


def plots(given: Inputs) -> list[Plot]:
    alpha, phi = given.shaft_angle_deg, given.input_angle_deg % 360

    def family(quantity: Any) -> list[Curve]:
        others = [
            Curve(angle_label(a), TURN, quantity(a, TURN), "dashed") for a in (alpha / 3, 2 * alpha / 3)
        ]
        return [
            Curve(angle_label(alpha), TURN, quantity(alpha, TURN)),
            *others,
            point(phi, quantity(alpha, phi)),
        ]

    angles = np.linspace(0, max(45, alpha), 91)
    by_angle = [Curve("sin α tan α", angles, unevenness(angles)), point(alpha, unevenness(alpha))]
    return [
        Plot(
            "ratio",
            msg("Speed ratio over a turn"),
            "input_angle_deg",
            "speed_ratio",
            family(speed_ratio),
        ),
        Plot(
            "error",
            msg("Lead of the output"),
            "input_angle_deg",
            "angle_error_deg",
            family(angle_error),
        ),
        Plot(
            "unevenness",
            msg("Unevenness against the angle"),
            "shaft_angle_deg",
            "unevenness",
            by_angle,
        ),
    ]


RATIO_OUTPUTS = {
    "ratio_max": msg("Largest ratio"),
    "ratio_min": msg("Smallest ratio"),
    "unevenness": msg("Unevenness"),
}


def measured(mechanism: "Mechanism") -> dict[str, float]:
    return {"shaft_angle_deg": measuring.acute_angle(mechanism.joints["A"].axis, mechanism.joints["D"].axis)}


CALCULATOR = Calculator(
    title=msg("Hooke joint"),
    subject="joints",
    position=1,
    answers=msg("How much the output of one cardan joint speeds up and slows down during a turn."),
    inputs=Inputs,
    outputs={
        "output_angle_deg": msg_in("of a shaft", "Output angle φ2"),
        "speed_ratio": msg("Speed ratio ω2/ω1"),
        **RATIO_OUTPUTS,
        "max_angle_error_deg": msg("Largest |φ2 − φ1|"),
    },
    compute=compute,
    plots=plots,
    axes={"angle_error_deg": verbatim("φ2 − φ1")},
    formulas=(
        Formula(r"\tan φ_2 = \frac{\tan φ_1}{\cos α}", ours=False),
        Formula(r"K = \frac{ω_2}{ω_1} = \frac{\cos α}{1 - \sin^2 α \cos^2 φ_1}", ours=False),
        Formula(r"K_{max} = \frac{1}{\cos α}, \quad K_{min} = \cos α", ours=False),
        Formula(r"δ = K_{max} - K_{min} = \sin α \tan α", ours=False),
        Formula(r"\max |φ_2 - φ_1| = \arctan \frac{1 - \cos α}{2 \sqrt{\cos α}}"),
    ),
    assumptions=(
        msg("Rigid links, no clearance; the shafts are fixed, and α = 0 when they are in line."),
        msg(
            "φ1 = 0 when the pin of the driving yoke lies in the plane of the shafts. φ2 is zero then, "
            "grows in the same sense and is not wrapped."
        ),
    ),
    source="kozlov-hooke",
    from_source=msg("The speed ratio, its extremes and the unevenness."),
    ours=msg("The continuous output angle and its largest error."),
    pairs={"ШЛ2": {}, "ШК2": {}, "КК2": {}},
    mechanisms={"hooke-joint": measured, "spherical-four-bar": {}},
    related=("double-hooke-joint", "cardan-acceleration"),
)
