"""A bit driven into rock by the first three arrivals of the stress wave from one blow."""

import math
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from kb.calculators.core.declaration import Calculator, Formula, Result
from kb.calculators.core.inputs import choice, number, sentence
from kb.calculators.core.plots import NOW, Curve, Plot
from kb.text import msg, verbatim

PULSES = {
    "rectangular": msg("rectangular"),
    "exponential": msg("exponential"),
    "half-sine": msg("half-sine"),
    "rising": msg("rising"),
}
MODELS = {
    "linear": msg("linear (the paper's)"),
    "no-pull": msg("no-pull (advised)"),
}
STEPS = 6000
ELASTIC_STRAIN = 0.005


@dataclass(frozen=True)
class Inputs:
    pulse: str = choice(msg("Shape of the pulse"), options=PULSES, example="exponential")
    model: str = choice(msg("Model of the contact"), options=MODELS, example="no-pull")
    rock_stiffness_n_per_m: float = number(msg("Rock's stiffness k"), above=0, example=3e7, slider=(0, 2e8))
    striker_speed_m_s: float = number(msg("Striker's speed V"), above=0, default=8.0)
    striker_length_m: float = number(msg("Striker's length L0"), above=0, default=0.5)
    rod_area_mm2: float = number(msg("Rod's section A"), above=0, default=500.0)
    modulus_gpa: float = number(msg("Young's modulus E"), above=0, default=200.0)
    density_kg_m3: float = number(msg("Density ρ"), above=0, default=8000.0)

    @property
    def strain(self) -> float:
        """ε0."""
        return self.striker_speed_m_s / (2 * math.sqrt(self.modulus_gpa * 1e9 / self.density_kg_m3))

    @property
    def hardness(self) -> float:
        """b L0, the one number on which the shape of the answer depends."""
        return (
            self.rock_stiffness_n_per_m * self.striker_length_m / (self.modulus_gpa * self.rod_area_mm2 * 1e3)
        )

    @property
    def scale_mm(self) -> float:
        return 1000 * self.strain * self.striker_length_m


@dataclass(frozen=True)
class Blow:
    """Lengths are in units of L0, strains of ε0, and the bit's travel of ε0 L0."""

    s: NDArray
    strains: list[NDArray]
    travels: list[NDArray]
    increments: list[float]


def first_pulse(pulse: str, hardness: float) -> tuple[NDArray, NDArray]:
    """The ends of the steps, finer where hard rock stops the bit quickly, and the strain in each."""
    window = 16 / 9 if pulse == "half-sine" else 2
    fine = np.geomspace(min(1e-3 / hardness, 1e-5), 0.01, 400)
    s = np.unique(
        np.concatenate([np.linspace(0, window, STEPS + 1), fine, window - np.geomspace(1e-8, 0.01, 100)])
    )
    middle = (s[1:] + s[:-1]) / 2
    shapes = {
        "rectangular": np.ones_like(middle),
        "exponential": 2 * np.exp(-middle),
        "half-sine": 1.5 * np.sin(np.pi * middle / window),
        "rising": 3 ** (middle / window) - 1,
    }
    return s, shapes[pulse]


def linear_moves(strain: list[float], steps: list[float], b: float, depth: float) -> list[float]:
    """The bit's move in each step, exact for a strain that is constant within it."""
    moves = []
    for e, step in zip(strain, steps, strict=True):
        moves.append((depth - 2 * e / b) * math.expm1(-b * step))
        depth += moves[-1]
    return moves


def no_pull_moves(strain: list[float], steps: list[float], b: float, depth: float, gap: float) -> list[float]:
    """The same when the bit, `gap` above the bottom of its hole, can leave the rock."""
    moves = []
    for e, step in zip(strain, steps, strict=True):
        if e <= 0 or 2 * e * step <= gap:
            moves.append(2 * e * step)
            gap -= moves[-1]
        else:
            deeper = min(depth - 2 * e / b, 0) * math.expm1(-b * (step - gap / (2 * e)))
            moves.append(gap + deeper)
            depth, gap = depth + deeper, 0
    return moves


@lru_cache(maxsize=8)
def strike(pulse: str, model: str, hardness: float) -> Blow:
    s, strain = first_pulse(pulse, hardness)
    blow, steps, depth, position = Blow(s, [], [], []), np.diff(s), 0.0, 0.0
    for _ in range(3):
        if model == "linear":
            position, moves = depth, linear_moves(strain.tolist(), steps.tolist(), hardness, depth)
        else:
            moves = no_pull_moves(strain.tolist(), steps.tolist(), hardness, depth, depth - position)
        travel = position + np.cumsum([0, *moves])
        deeper = float(travel.max()) - depth
        blow.strains.append(strain)
        blow.travels.append(travel)
        blow.increments.append(deeper if deeper > 1e-11 * depth else 0.0)
        strain, depth, position = moves / steps - strain, depth + blow.increments[-1], float(travel[-1])
    return blow


def efficiencies(blow: Blow, hardness: float) -> tuple[float, float]:
    return hardness * blow.increments[0] ** 2 / 4, hardness * sum(blow.increments) ** 2 / 4


def compute(given: Inputs) -> Result:
    blow = strike(given.pulse, given.model, given.hardness)
    first, total = efficiencies(blow, given.hardness)
    mass = given.density_kg_m3 * given.rod_area_mm2 * 1e-6 * given.striker_length_m
    outputs = {f"y{n}_mm": given.scale_mm * deeper for n, deeper in enumerate(blow.increments, 1)} | {
        "total_mm": given.scale_mm * sum(blow.increments),
        "impact_energy_j": mass * given.striker_speed_m_s**2 / 2,
        "efficiency_first": first,
        "efficiency_total": total,
    }
    warnings, strain = [], given.strain * float(blow.strains[0].max())
    if strain > ELASTIC_STRAIN:
        warnings.append(
            sentence(
                msg("The strain in the rod reaches {percent}%; a steel rod would not stay elastic."),
                percent=100 * strain,
            )
        )
    if total > 1 and given.model == "linear":
        warnings.append(
            msg("An efficiency above 1 shows that the linear model does not conserve energy; use no-pull.")
        )
    return Result(outputs, warnings)


@cache
def efficiency_curves(pulse: str, model: str) -> list[Curve]:
    hardnesses = np.geomspace(0.02, 10, 28)
    first, total = zip(
        *(efficiencies(strike.__wrapped__(pulse, model, b), b) for b in hardnesses.tolist()), strict=True
    )
    return [
        Curve(msg("three arrivals"), hardnesses, total),
        Curve(msg("the first"), hardnesses, first, "dashed"),
    ]


def plots(given: Inputs) -> list[Plot]:
    blows = {pulse: strike(pulse, given.model, given.hardness) for pulse in PULSES}
    blow, shown = blows[given.pulse], slice(None, None, 15)
    arrivals = [msg("arrival {n}", n=n) for n in (1, 2, 3)]
    time = 2000 * given.strain * given.striker_length_m / given.striker_speed_m_s * blow.s
    stress = 1000 * given.modulus_gpa * given.strain
    pulses = [
        Curve(label, time[:-1][shown], stress * e[shown])
        for label, e in zip(arrivals, blow.strains, strict=True)
    ]
    travels = [
        Curve(label, time[shown], given.scale_mm * y[shown])
        for label, y in zip(arrivals, blow.travels, strict=True)
    ]
    stacked = [
        Curve(
            label,
            list(PULSES.values()),
            [given.scale_mm * each.increments[n] for each in blows.values()],
            "bars",
        )
        for n, label in enumerate(arrivals)
    ]
    now = Curve(NOW, [given.hardness] * 2, efficiencies(blow, given.hardness), "points")
    return [
        Plot(
            "pulses",
            msg("The wave that reaches the bit"),
            "time_ms",
            "stress_mpa",
            pulses,
        ),
        Plot("travel", msg("The bit's travel"), "time_ms", "depth_mm", travels),
        Plot(
            "increments",
            msg("Penetration by the pulse's shape"),
            "pulse",
            "depth_mm",
            stacked,
        ),
        Plot(
            "efficiency",
            msg("Efficiency against the rock's stiffness"),
            "hardness",
            "efficiency",
            [*efficiency_curves(given.pulse, given.model), now],
            log_x=True,
        ),
    ]


CALCULATOR = Calculator(
    title=msg("Striker, rod and rock"),
    subject="contact",
    position=4,
    answers=msg(
        "How deep a drill's bit goes on the first three arrivals of the stress wave from one blow, for four "
        "shapes of pulse."
    ),
    inputs=Inputs,
    outputs={
        "y1_mm": msg("First penetration"),
        "y2_mm": msg("Second penetration"),
        "y3_mm": msg("Third penetration"),
        "total_mm": msg("Total depth"),
        "impact_energy_j": msg("Energy of the blow W"),
        "efficiency_first": msg("Efficiency of the first"),
        "efficiency_total": msg("Efficiency of all three"),
    },
    compute=compute,
    plots=plots,
    axes={
        "time_ms": msg("Time from the arrival"),
        "stress_mpa": msg("Compression"),
        "depth_mm": msg("Depth"),
        "hardness": verbatim("b L0"),
        "efficiency": msg("Efficiency"),
    },
    formulas=(
        Formula(
            r"c = \sqrt{E/ρ}, \quad ε_0 = \frac{V}{2c}, \quad b = \frac{k}{E A}, \quad s = c t", ours=False
        ),
        Formula(
            r"e(s) = ε_0, \quad 2 ε_0 \exp(-s/L_0), \quad 1.5 ε_0 \sin \frac{π s}{T}, \quad ε_0 (3^{s/T} - "
            r"1)",
            ours=False,
        ),
        Formula(r"\frac{dy}{ds} = 2e - b (Z + y), \quad e_{next} = e - b (Z + y)", ours=False),
        Formula(r"η = \frac{k y^2}{2W}, \quad W = \frac{ρ A L_0 V^2}{2}", ours=False),
        Formula(r"u < Z ∨ e < 0: \quad \frac{du}{ds} = 2e"),
        Formula(
            r"u = Z ∧ e ≥ 0: \quad \frac{du}{ds} = \max(2e - b Z, 0), \quad e_{next} = \frac{du}{ds} - e"
        ),
    ),
    assumptions=(
        msg(
            "Waves are one-dimensional and lossless. The rod is longer than the pulse, its struck end is "
            "free after the blow, and the striker has the rod's section."
        ),
        msg(
            "The rock's force is k times the depth; Z is the depth reached so far, and u the bit's "
            "position. For a 40 mm edge the paper takes k = 4·10⁶ f N/m at 90° and 7·10⁶ f at 110°, f being "
            "the rock's hardness number."
        ),
        msg(
            "Every arrival is followed for a length T = 2 L0 of the wave (16 L0/9 for the half-sine), which "
            "leaves out 1.8% of the exponential pulse's energy."
        ),
    ),
    source="shaposhnikov-2014",
    from_source=msg("The four pulses and the linear model."),
    ours=msg("The no-pull model, in which crushed rock neither pulls the bit nor pushes it back."),
    pairs={"ПП3": {}, "ЦП4": {}},
    mechanisms={"striker-and-rod": {}},
    related=("indenter-hertz", "indenter-comparison"),
)
