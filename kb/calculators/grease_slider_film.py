"""A tapered pad on a full film of grease."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from kb.calculators.core.declaration import Calculator, Formula, Result
from kb.calculators.core.inputs import number, refusal
from kb.calculators.core.numerics import reaches, root, running_integral
from kb.calculators.core.plots import Curve, Plot, outline, point
from kb.calculators.core.sheared_film import stresses
from kb.calculators.grease_slit_flow import LAW, Grease, turbulence_warnings
from kb.text import msg, verbatim

LARGEST_TAPER = 6
LARGEST_BINGHAM_NUMBER = 1e6


@dataclass(frozen=True)
class Pad:
    inlet_gap_um: float = number(msg("Gap at the inlet h1"), above=0, example=300)
    outlet_gap_um: float = number(msg("Gap at the outlet h2"), above=0, example=80)
    length_mm: float = number(msg("Pad's length L"), above=0, example=40)
    speed_m_s: float = number(msg("Sliding speed U"), above=0, example=0.05)


@dataclass(frozen=True)
class Inputs(Grease, Pad):
    @property
    def viscous_stress(self) -> float:
        """K (U/h2)^n, in Pa."""
        return self.consistency_pa_sn * (1e6 * self.speed_m_s / self.outlet_gap_um) ** self.flow_index


class Film:
    """The film for several tapers h1/h2 at once, a row each, at one outlet gap. All is in SI units."""

    def __init__(self, given: Inputs, tapers: NDArray, stations: int) -> None:
        length, outlet = given.length_mm / 1e3, given.outlet_gap_um / 1e6
        # Stations crowd towards the outlet, where the pressure falls steeply.
        along = np.linspace(1, 0, stations)
        self.x, weight = length * (1 - along**3), -3 * length * along**2
        gaps = 1 + (tapers[:, None] - 1) * along**3
        scale = given.viscous_stress / gaps**given.flow_index

        def solved(flow: NDArray) -> tuple[NDArray, NDArray]:
            drag, gradient = stresses(flow[:, None] / gaps, given.yield_stress_pa / scale, given.flow_index)
            return drag * scale, gradient * scale / (outlet * gaps)

        def integral(values: NDArray) -> NDArray:
            return running_integral(values * weight, along)

        flow = root(lambda flow: integral(solved(flow)[1])[:, -1], 0.5, tapers / 2, 1e-13)
        self.drag, self.gradient = solved(flow)
        self.gaps, self.flow = outlet * gaps, flow * given.speed_m_s * outlet
        self.pressure = integral(self.gradient)
        self.load, self.friction = integral(self.pressure)[:, -1], integral(self.drag)[:, -1]


@lru_cache(maxsize=2)
def film_of(given: Inputs) -> Film:
    taper = given.inlet_gap_um / given.outlet_gap_um
    if taper <= 1 + 1e-8 or not reaches(LARGEST_TAPER, taper):
        raise refusal(
            "inlet_gap_um, outlet_gap_um",
            msg("their ratio is {taper}; it must be above 1 and at most {most}."),
            taper=taper,
            most=LARGEST_TAPER,
        )
    if not reaches(given.length_mm, given.inlet_gap_um / 20):
        raise refusal(
            "length_mm",
            msg("a thin film needs a length of at least 50 inlet gaps, {least} mm."),
            least=given.inlet_gap_um / 20,
        )
    if given.yield_stress_pa > LARGEST_BINGHAM_NUMBER * given.viscous_stress:
        raise refusal(
            "yield_stress_pa, consistency_pa_sn, speed_m_s",
            msg(
                "the yield stress is over a million times the viscous stress K (U/h2)ⁿ: the grease slides "
                "as a solid."
            ),
        )
    return Film(given, np.array([taper]), 1201)


def compute(given: Inputs) -> Result:
    film = film_of(given)
    outputs = {
        "load_per_width_n_per_mm": film.load[0] / 1e3,
        "flow_per_width_mm2_s": film.flow[0] * 1e6,
        "peak_pressure_mpa": film.pressure.max() / 1e6,
        "friction_per_width_n_per_mm": film.friction[0] / 1e3,
    }
    warnings = turbulence_warnings(given.speed_m_s / 2, 3 * (given.yield_stress_pa + given.viscous_stress))
    if outputs["peak_pressure_mpa"] > 100:
        warnings.append(
            msg("Above about 100 MPa the pad deforms and the grease thickens, which the model leaves out.")
        )
    return Result(outputs, warnings)


def velocity_profiles(given: Inputs, film: Film) -> list[Curve]:
    """At five places along the pad, each drawn to the right of its place; U is a seventh of the length."""
    places = np.searchsorted(film.x, np.linspace(0, film.x[-1], 5))
    y = film.gaps[0, places, None] * np.linspace(0, 1, 161)
    stress = film.drag[0, places, None] - film.gradient[0, places, None] * y
    excess = np.maximum(np.abs(stress) - given.yield_stress_pa, 0)
    slowing = running_integral(
        np.sign(stress) * (excess / excess.max(axis=1, keepdims=True)) ** (1 / given.flow_index), y
    )
    base = 1e3 * film.x[places, None] + 1e6j * y
    profiles = base + given.length_mm / 7 * (1 - slowing / slowing[:, -1:])
    return [
        outline(msg("velocity"), *profiles),
        outline(msg("plug"), profiles[excess == 0][::2], style="points"),
        outline(msg("pad"), [*base[[0, -1], -1]], *base[:, [0, -1]], style="faint"),
    ]


def plots(given: Inputs) -> list[Plot]:
    film, tapers = film_of(given), 1 + (LARGEST_TAPER - 1) * np.linspace(0.1, 1, 16) ** 2
    swept, taper = Film(given, tapers, 81), given.inlet_gap_um / given.outlet_gap_um
    grease = msg("at this h2")
    return [
        Plot(
            "pressure",
            msg("Pressure along the pad"),
            "x_mm",
            "pressure_mpa",
            [Curve("p", 1e3 * film.x[::4], film.pressure[0, ::4] / 1e6)],
        ),
        Plot(
            "profiles",
            msg("Velocity profiles and plugs"),
            "x_mm",
            "y_um",
            velocity_profiles(given, film),
        ),
        Plot(
            "load",
            msg("Load against the taper"),
            "taper",
            "load_per_width_n_per_mm",
            [Curve(grease, tapers, swept.load / 1e3), point(taper, film.load / 1e3)],
        ),
        Plot(
            "friction",
            msg("Friction against the taper"),
            "taper",
            "friction_per_width_n_per_mm",
            [Curve(grease, tapers, swept.friction / 1e3), point(taper, film.friction / 1e3)],
        ),
    ]


CALCULATOR = Calculator(
    title=msg("Greased tapered pad"),
    subject="lubrication",
    position=2,
    answers=msg(
        "The load capacity, flow and friction of a greased tapered pad, as in a slideway or a thrust bearing."
    ),
    inputs=Inputs,
    outputs={
        "load_per_width_n_per_mm": msg("Load per width"),
        "flow_per_width_mm2_s": msg("Flow per width q"),
        "peak_pressure_mpa": msg("Peak pressure"),
        "friction_per_width_n_per_mm": msg("Friction per width"),
    },
    compute=compute,
    plots=plots,
    axes={
        "x_mm": msg("From the inlet"),
        "y_um": msg("Above the runner"),
        "pressure_mpa": msg("Pressure"),
        "taper": verbatim("h1/h2"),
    },
    formulas=(
        LAW,
        Formula(r"τ(y) = τ_a + g y, \quad g = \frac{dp}{dx}"),
        Formula(r"\int_0^h γ \, dy = -U, \quad -\int_0^h y γ \, dy = q, \quad \int_0^L g \, dx = 0"),
        Formula(r"W = \int_0^L p \, dx, \quad F = -\int_0^L τ_a \, dx"),
    ),
    assumptions=(
        msg(
            "The pad is rigid, smooth, infinitely wide and fully flooded; the film is thin and at one "
            "temperature."
        ),
        msg(
            "The runner moves from the inlet to the outlet under a fixed pad; the gap is linear in x, and "
            "the gauge pressure is zero at both ends. 1 < h1/h2 ≤ 6 and L ≥ 50 h1."
        ),
        msg(
            "The yield stress always adds friction, but its size changes the load only where the shear "
            "reverses across the gap."
        ),
    ),
    source="kuzmin-grease",
    from_source=msg("The law of the grease."),
    ours=msg("The smooth one-dimensional model and its solution."),
    pairs={"ПП3": {}, "ЦЖ1": {}},
    mechanisms={"slider-pad": {}},
    related=("grease-slit-flow", "grease-rough-contacts"),
)
