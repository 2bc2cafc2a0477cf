"""Two equal discs hung one below the other on threads."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from kb.calculators.core import measuring
from kb.calculators.core.declaration import Calculator, Formula, Result
from kb.calculators.core.inputs import number
from kb.calculators.core.plots import NOW, Curve, Plot
from kb.text import msg, verbatim

if TYPE_CHECKING:
    from kb.model.mechanism import Mechanism


@dataclass(frozen=True)
class Inputs:
    thread_radius_m: float = number(msg("Radius of the threads' circle a"), above=0, example=0.1)
    gyration_radius_m: float = number(msg("Radius of gyration i"), above=0, example=0.08)
    upper_length_m: float = number(msg("Upper threads l"), above=0, example=0.9)
    lower_length_m: float = number(msg("Lower threads l′"), above=0, example=0.6)
    gravity_m_s2: float = number(msg("Gravity g"), above=0, default=9.81)


def modes(given: Inputs, lower_length: Any) -> dict[str, Any]:
    """The roots, in forms that subtract nothing."""
    pull = given.gravity_m_s2 * (given.thread_radius_m / given.gyration_radius_m) ** 2
    a, b = pull / given.upper_length_m, pull / lower_length
    spread = np.hypot(a, b)
    return {
        "omega_1_rad_s": np.sqrt(2 * a * b / (a + b + spread)),
        "omega_2_rad_s": np.sqrt(a + b + spread),
        "mode_ratio_1": (a + spread) / b,
        "mode_ratio_2": -b / (a + spread),
    }


def compute(given: Inputs) -> Result:
    return Result(modes(given, given.lower_length_m))


def plots(given: Inputs) -> list[Plot]:
    upper, lower = given.upper_length_m, given.lower_length_m
    ratios = np.geomspace(min(0.1, lower / upper), max(10, lower / upper), 121)
    swept, now = modes(given, ratios * upper), modes(given, lower)
    frequencies = [Curve(f"ω{n}", ratios, swept[f"omega_{n}_rad_s"]) for n in (1, 2)]
    frequencies.append(
        Curve(NOW, [lower / upper] * 2, [now["omega_1_rad_s"], now["omega_2_rad_s"]], "points")
    )
    shapes = [Curve(f"ω{n}", [0, 1, now[f"mode_ratio_{n}"]], [0, upper, upper + lower]) for n in (1, 2)]
    return [
        Plot(
            "frequencies",
            msg("Natural frequencies"),
            "length_ratio",
            "omega_rad_s",
            frequencies,
            log_x=True,
        ),
        Plot("modes", msg("Mode shapes"), "amplitude", "depth_m", shapes, y_down=True),
    ]


def measured(pendulum: "Mechanism") -> dict[str, float]:
    return {
        "thread_radius_m": abs(measuring.flat(measuring.place(pendulum, "A1"))) / 1000,
        "upper_length_m": measuring.distance(pendulum, "A1", "B1") / 1000,
        "lower_length_m": measuring.distance(pendulum, "A4", "B4") / 1000,
    }


CALCULATOR = Calculator(
    title=msg("Two-disc torsional pendulum"),
    subject="dynamics",
    position=3,
    answers=msg(
        "The two natural frequencies and mode shapes of two equal discs hung one below the other on threads."
    ),
    inputs=Inputs,
    outputs={
        "omega_1_rad_s": msg("Lower frequency ω1"),
        "omega_2_rad_s": msg("Higher frequency ω2"),
        "mode_ratio_1": msg("Lower disc / upper disc at ω1"),
        "mode_ratio_2": msg("Lower disc / upper disc at ω2"),
    },
    compute=compute,
    plots=plots,
    axes={
        "length_ratio": verbatim("l′/l"),
        "omega_rad_s": msg("Frequency"),
        "amplitude": msg("Amplitude, the upper disc's being 1"),
        "depth_m": msg("Below the frame"),
    },
    formulas=(
        Formula(
            r"T = \frac{m i^2}{2} \left(θ_1'^2 + (θ_1' + θ_2')^2\right), \quad V = \frac{m g a^2}{2} "
            r"\left(\frac{2 θ_1^2}{l} + \frac{θ_2^2}{l'}\right)"
        ),
        Formula(r"A = \frac{g a^2}{i^2 l}, \quad B = \frac{g a^2}{i^2 l'}"),
        Formula(r"2 θ_1'' + θ_2'' + 2 A θ_1 = 0, \quad θ_1'' + θ_2'' + B θ_2 = 0"),
        Formula(r"ω^2 = A + B ∓ \sqrt{A^2 + B^2}, \quad \frac{θ_1 + θ_2}{θ_1} = \frac{B}{B - ω^2}"),
    ),
    assumptions=(
        msg(
            "The threads are vertical and inextensible; the angles are small and there is no damping. The "
            "mass cancels."
        ),
        msg("θ1 is the upper disc's angle; θ2 is the lower disc's angle relative to the upper."),
    ),
    source="two-disc-note",
    from_source=msg("An energy expression and the determinant of the frequencies, partly illegible."),
    ours=msg("The model rebuilt from them, the corrected equations and the mode shapes."),
    # A thread is a rod between two spherical pairs for as long as it is taut.
    pairs={"ШЛ3": {}},
    mechanisms={"two-disc-pendulum": measured},
    related=("elastic-drive-reduction",),
)
