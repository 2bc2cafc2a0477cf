"""Two friction rollers, one of them mounted eccentrically, held together by a sprung rocker."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from kb.calculators.core import measuring
from kb.calculators.core.declaration import Calculator, Formula, Result, Table
from kb.calculators.core.inputs import choice, number, refusal
from kb.calculators.core.numerics import TURN, direction, peak, reaches, root
from kb.calculators.core.plots import Curve, Plot, Style, circle, outline, point
from kb.errors import KbError
from kb.text import msg, msg_in, verbatim

if TYPE_CHECKING:
    from kb.model.mechanism import Mechanism

VARIANTS = {
    "eccentric-driver": msg("eccentric driver"),
    "eccentric-driven": msg("eccentric driven roller"),
}


@dataclass(frozen=True)
class Inputs:
    variant: str = choice(msg("Variant"), options=VARIANTS, example="eccentric-driver")
    eccentricity_mm: float = number(msg("Eccentricity a"), at_least=0, example=2, slider=(0, 20))
    driver_diameter_mm: float = number(msg("Driver's diameter D1"), above=0, example=144)
    driven_diameter_mm: float = number(msg("Driven diameter D2"), above=0, example=96)
    rocker_length_mm: float = number(msg("Rocker l3"), above=0, example=110)
    frame_length_mm: float = number(msg("Frame l4"), above=0, example=172.5)
    slip_factor: float = number(msg("Slip factor ζ"), at_least=0.9, at_most=1, example=0.995)
    input_angle_deg: float = number(msg_in("of a roller", "Input angle φ1"), example=60, slider=(0, 360))
    start_angle_deg: float = number(msg("Eccentric's angle at the start φa0"), default=0.0, slider=(0, 360))

    @property
    def centres(self) -> float:
        return (self.driver_diameter_mm + self.driven_diameter_mm) / 2

    @property
    def mean_ratio(self) -> float:
        return -self.slip_factor * self.driver_diameter_mm / self.driven_diameter_mm

    @property
    def driver_is_eccentric(self) -> bool:
        return self.variant == "eccentric-driver"


def centre_line(given: Inputs, eccentric_angle: Any) -> tuple[Any, Any]:
    """φb in degrees, and j = dφb/dφa."""
    b, rocker = given.centres, given.rocker_length_mm
    eccentric = given.eccentricity_mm * direction(eccentric_angle)
    to_pivot = given.frame_length_mm - eccentric
    d = np.abs(to_pivot)
    # The half-angle form of the law of cosines keeps its digits in a thin triangle.
    opening = 2 * np.arctan2(
        np.sqrt((rocker + (b - d)) * (rocker - (b - d))), np.sqrt((b + d + rocker) * (b + d - rocker))
    )
    angle = np.angle(to_pivot) + opening
    along_rocker = b * np.exp(1j * angle) - to_pivot
    return np.degrees(angle), (eccentric * np.conj(along_rocker)).imag / (b * d * np.sin(opening))


def ratio_at(given: Inputs, eccentric_angle: Any) -> Any:
    mean, swing = given.mean_ratio, (1 - given.mean_ratio) * centre_line(given, eccentric_angle)[1]
    return mean + swing if given.driver_is_eccentric else mean / (1 - swing)


def motion(given: Inputs, input_angle: Any) -> tuple[Any, Any]:
    """φ2 − i0 φ1, and the eccentric's angle φa, in degrees."""
    mean, start = given.mean_ratio, math.fmod(given.start_angle_deg, 360)

    def lead(eccentric_angle: Any) -> Any:
        return (1 - mean) * (centre_line(given, eccentric_angle)[0] - centre_line(given, start)[0])

    if given.driver_is_eccentric:
        angle = start + np.fmod(input_angle, 360)
        return lead(angle), angle
    even = start + np.fmod(mean * input_angle, 360)
    bound = np.full_like(even, 360 * (1 - mean))
    ahead = root(lambda ahead: ahead - lead(even + ahead), -bound, bound)
    return ahead, even + ahead


def swing_limits(given: Inputs) -> tuple[float, float]:
    """The least and the greatest (1 − i0) j over a turn of the eccentric."""
    least = -peak(lambda angle: -centre_line(given, angle)[1], -1, 361)[1]
    greatest = peak(lambda angle: centre_line(given, angle)[1], -1, 361)[1]
    return (1 - given.mean_ratio) * least, (1 - given.mean_ratio) * greatest


def check(given: Inputs) -> None:
    a, b, rocker, frame = given.eccentricity_mm, given.centres, given.rocker_length_mm, given.frame_length_mm
    radius = (given.driver_diameter_mm if given.driver_is_eccentric else given.driven_diameter_mm) / 2
    if a >= radius:
        raise refusal(
            "eccentricity_mm",
            msg("it must be less than the eccentric roller's radius, {radius} mm."),
            radius=radius,
        )
    if reaches(max(b, rocker) + a, min(b, rocker) + frame) or reaches(frame + a, b + rocker):
        raise refusal(
            "frame_length_mm, rocker_length_mm, eccentricity_mm",
            msg(
                "the rollers cannot stay in contact through a turn. That needs |b − l3| + a < l4 < b + l3 − "
                "a, here {low} < l4 < {high} mm."
            ),
            low=abs(b - rocker) + a,
            high=b + rocker - a,
        )
    if swing_limits(given)[1] >= (-given.mean_ratio if given.driver_is_eccentric else 1):
        raise refusal(
            "eccentricity_mm",
            msg("it is so large for this layout that the ratio changes sign during a turn."),
        )


def compute(given: Inputs) -> Result:
    check(given)
    mean, (least, greatest) = given.mean_ratio, swing_limits(given)
    if given.driver_is_eccentric:
        largest, smallest, unevenness = -mean - least, -mean - greatest, (least - greatest) / mean
    else:
        largest, smallest = -mean / (1 - greatest), -mean / (1 - least)
        unevenness = (greatest - least) / ((1 - greatest) * (1 - least))
    angles = np.append(TURN[::30], given.input_angle_deg)
    ahead, eccentric_angles = motion(given, angles)
    *rows, (_, output, ratio) = np.column_stack(
        [angles, mean * angles + ahead + 0.0, ratio_at(given, eccentric_angles)]
    ).tolist()
    outputs = {
        "output_angle_deg": output,
        "speed_ratio": ratio,
        "mean_ratio": mean,
        "ratio_abs_max": largest,
        "ratio_abs_min": smallest,
        "unevenness": unevenness,
    }
    columns = {"input_angle_deg": "φ1, °", "output_angle_deg": "φ2, °", "speed_ratio": "ω2/ω1"}
    return Result(outputs, table=Table(msg("One turn by 30°"), columns, rows))


def sketch(given: Inputs, eccentric_angle: float) -> list[Curve]:
    eccentric = given.eccentricity_mm * direction(eccentric_angle)
    line = given.centres * direction(centre_line(given, eccentric_angle)[0])
    driver = eccentric if given.driver_is_eccentric else 0j
    bearing, pivot = eccentric + line, given.frame_length_mm
    return [
        outline(msg("driver"), circle(driver, given.driver_diameter_mm / 2), [0, driver]),
        outline(msg("driven"), circle(driver + line, given.driven_diameter_mm / 2), [driver + line, bearing]),
        outline(msg("rocker"), [bearing, pivot]),
        outline(msg("line of centres"), [driver, driver + line], style="faint"),
        outline(msg("bearings A, C, D"), [0, bearing, pivot], style="points"),
    ]


def plots(given: Inputs) -> list[Plot]:
    ratios, leads = [], []
    for variant, label in VARIANTS.items():
        case = replace(given, variant=variant)
        with suppress(KbError):  # The other variant may not work with these sizes.
            check(case)
            ahead, eccentric_angles = motion(case, TURN)
            style: Style = "line" if case == given else "dashed"
            ratios.append(Curve(label, TURN, ratio_at(case, eccentric_angles), style))
            leads.append(Curve(label, TURN, ahead, style))
    ahead, eccentric_angle = motion(given, given.input_angle_deg)
    if 0 <= given.input_angle_deg <= 360:
        ratios.append(point(given.input_angle_deg, ratio_at(given, eccentric_angle)))
        leads.append(point(given.input_angle_deg, ahead))
    return [
        Plot(
            "ratio",
            msg("Speed ratio over a turn"),
            "input_angle_deg",
            "speed_ratio",
            ratios,
        ),
        Plot(
            "lead",
            msg("Departure from even rotation"),
            "input_angle_deg",
            "lead_deg",
            leads,
        ),
        Plot(
            "sketch",
            msg("The mechanism"),
            "x_mm",
            "y_mm",
            sketch(given, eccentric_angle),
            to_scale=True,
        ),
    ]


def measured(mechanism: "Mechanism") -> dict[str, Any]:
    a, c, d, contact = (measuring.flat(measuring.place(mechanism, name)) for name in "ACDK")
    driver, driven = (measuring.flat(measuring.centre(mechanism, "K", side)) for side in (0, 1))
    eccentric = (driver - a) + (c - driven)
    return {
        "variant": "eccentric-driver" if abs(driver - a) > abs(c - driven) else "eccentric-driven",
        "eccentricity_mm": abs(eccentric),
        "driver_diameter_mm": 2 * abs(contact - driver),
        "driven_diameter_mm": 2 * abs(contact - driven),
        "rocker_length_mm": abs(c - d),
        "frame_length_mm": abs(d - a),
        "slip_factor": 1,
        "start_angle_deg": np.angle(eccentric / (d - a), deg=True),
    }


CALCULATOR = Calculator(
    title=msg("Eccentric friction drive"),
    subject="mechanisms",
    position=3,
    answers=msg(
        "The output angle, ratio and unevenness of two friction rollers when one is mounted eccentrically."
    ),
    inputs=Inputs,
    outputs={
        "output_angle_deg": msg("Output angle φ2"),
        "speed_ratio": msg("Speed ratio ω2/ω1"),
        "mean_ratio": msg("Mean ratio i0"),
        "ratio_abs_max": msg("Largest |ω2/ω1|"),
        "ratio_abs_min": msg("Smallest |ω2/ω1|"),
        "unevenness": msg("Unevenness"),
    },
    compute=compute,
    plots=plots,
    axes={"lead_deg": verbatim("φ2 − i0 φ1")},
    formulas=(
        Formula(r"i_0 = -ζ \frac{D_1}{D_2}, \quad φ_2 = i_0 φ_1 + (1 - i_0) (φ_b - φ_{b0})", ours=False),
        Formula(
            r"b = \frac{D_1 + D_2}{2}, \quad d = l_4 - a e^{i φ_a}, \quad φ_b = \arg d + \arccos \frac{b^2 "
            r"+ |d|^2 - l_3^2}{2 b |d|}"
        ),
        Formula(r"j = \frac{dφ_b}{dφ_a} = -\frac{a \sin(φ_a - φ_3)}{b \sin(φ_b - φ_3)}"),
        Formula(r"φ_a = φ_{a0} + φ_1: \quad \frac{ω_2}{ω_1} = i_0 + (1 - i_0) j"),
        Formula(r"φ_a = φ_{a0} + φ_2: \quad \frac{ω_2}{ω_1} = \frac{i_0}{1 - (1 - i_0) j}"),
    ),
    assumptions=(
        msg(
            "The driver turns about A = (0, 0). The driven roller's bearing C is on a rocker pivoted at D = "
            "(l4, 0), above AD; a spring keeps the rollers in contact."
        ),
        msg(
            "The vector a, at the angle φa, runs from A to the driver's centre, or from the driven roller's "
            "centre to C. φb is the angle of the line of centres, φ3 that of the rocker."
        ),
        msg("Slip is constant: ζ is about 0.995 dry, and down to 0.95 in oil."),
    ),
    source="dragun-eccentric",
    from_source=msg("The equivalent four-bar with a differential, and the sizes of the example."),
    ours=msg(
        "The position formulas, derived anew; the sign of j; the angles with an eccentric driven roller."
    ),
    pairs={"ЦЦ3": {}},
    mechanisms={"eccentric-friction-driver": measured, "eccentric-friction-driven": measured},
    related=("rail-line-contact-stress",),
)
