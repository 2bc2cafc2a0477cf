"""The force gain and efficiency of the five classical machines."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from kb.calculators.core import measuring
from kb.calculators.core.declaration import Calculator, Formula, Result
from kb.calculators.core.inputs import choice, number, refusal, sentence
from kb.calculators.core.numerics import reaches, sin_cos
from kb.calculators.core.plots import Band, Curve, Plot, point
from kb.text import Text, msg

if TYPE_CHECKING:
    from kb.model.mechanism import Mechanism

MACHINES = {
    "lever": msg("lever"),
    "windlass": msg("windlass"),
    "pulley": msg("pulley block"),
    "wedge": msg("wedge"),
    "screw": msg("screw"),
}


def _for(*machines: str) -> tuple[str, tuple[str, ...]]:
    return "machine", machines


@dataclass(frozen=True)
class Inputs:
    machine: str = choice(msg("Machine"), options=MACHINES, example="screw")
    load_n: float = number(msg("Load Q"), above=0, example=10_000)
    effort_arm_mm: float = number(
        msg("Arm of the effort A"), above=0, example=300, when=_for("lever", "windlass", "screw")
    )
    load_arm_mm: float = number(msg("Arm of the load B"), above=0, example=50, when=_for("lever", "windlass"))
    strand_count: int = number(
        msg("Strands that carry the load n"), at_least=1, whole=True, example=4, when=_for("pulley")
    )
    sheave_efficiency: float = number(
        msg("Efficiency of a sheave η"), above=0, at_most=1, default=1.0, example=0.95, when=_for("pulley")
    )
    wedge_angle_deg: float = number(msg("Wedge angle α"), above=0, below=90, example=10, when=_for("wedge"))
    friction_coefficient: float = number(
        msg("Friction coefficient f"),
        at_least=0,
        default=0.0,
        example=0.12,
        slider=(0, 1),
        when=_for("wedge", "screw"),
    )
    lead_mm: float = number(msg("Lead t"), above=0, example=6, when=_for("screw"))
    mean_diameter_mm: float = number(msg("Mean diameter d"), above=0, example=27, when=_for("screw"))

    @property
    def slope(self) -> float:
        """The tangent of the wedge's or the helix's angle."""
        if self.machine == "screw":
            return self.lead_mm / (math.pi * self.mean_diameter_mm)
        sine, cosine = sin_cos(self.wedge_angle_deg)
        return sine / cosine


def slope_efficiency(slope: Any, friction: float) -> Any:
    """tan α / tan(α + ρ)."""
    return slope * (1 - slope * friction) / (slope + friction)


def pulley_efficiency(strands: Any, sheave: float) -> Any:
    """(η + η² + … + ηⁿ)/n."""
    if sheave == 1:
        return np.ones_like(strands, dtype=float)
    return sheave * -np.expm1(strands * np.log(sheave)) / ((1 - sheave) * strands)


def on_a_slope(given: Inputs) -> tuple[float, float, Text]:
    slope, friction, is_screw = given.slope, given.friction_coefficient, given.machine == "screw"
    angles = {"angle": math.degrees(math.atan(slope)), "friction": math.degrees(math.atan(friction))}
    if reaches(slope * friction, 1):
        raise refusal(
            f"{'lead_mm, mean_diameter_mm' if is_screw else 'wedge_angle_deg'}, friction_coefficient",
            msg(
                "the slope, {angle}°, and the friction angle, {friction}°, must add up to less than 90°, or "
                "no effort moves the load."
            ),
            **angles,
        )
    if reaches(friction, slope):
        note = sentence(
            msg("Self-locking: the slope, {angle}°, does not exceed the friction angle, {friction}°."),
            **angles,
        )
    else:
        note = sentence(
            msg(
                "The load can drive it backwards: the slope, {angle}°, exceeds the friction angle, "
                "{friction}°."
            ),
            **angles,
        )
    ideal = 2 * math.pi * given.effort_arm_mm / given.lead_mm if is_screw else 1 / slope
    return ideal, slope_efficiency(slope, friction), note


def compute(given: Inputs) -> Result:
    notes = []
    if given.machine in ("wedge", "screw"):
        ideal, efficiency, note = on_a_slope(given)
        notes.append(note)
    elif given.machine == "pulley":
        ideal, efficiency = given.strand_count, pulley_efficiency(given.strand_count, given.sheave_efficiency)
    else:
        ideal, efficiency = given.effort_arm_mm / given.load_arm_mm, 1.0
    outputs = {
        "ideal_advantage": ideal,
        "effort_n": given.load_n / (ideal * efficiency),
        "efficiency": efficiency,
    }
    return Result(outputs, notes=notes)


def plots(given: Inputs) -> list[Plot]:
    now, machine = compute(given).outputs, MACHINES[given.machine]
    title = msg("Efficiency")
    if given.machine == "pulley":
        counts = np.union1d(np.arange(1, 13), [given.strand_count])
        curves = [
            Curve(machine, counts, pulley_efficiency(counts, given.sheave_efficiency)),
            point(given.strand_count, now["efficiency"]),
        ]
        return [Plot("efficiency", title, "strand_count", "efficiency", curves)]
    if given.machine in ("wedge", "screw"):
        friction = math.degrees(math.atan(given.friction_coefficient))
        angles = np.linspace(0, 90 - friction, 362)[1:-1]
        curves = [
            Curve(machine, angles, slope_efficiency(np.tan(np.radians(angles)), given.friction_coefficient)),
            point(math.degrees(math.atan(given.slope)), now["efficiency"]),
        ]
        locked = [Band(msg("self-locking"), "x", 0, friction)] if friction else []
        return [Plot("efficiency", title, "slope_deg", "efficiency", curves, locked)]
    arms = given.effort_arm_mm * np.linspace(0.25, 3, 111)
    curves = [
        Curve(machine, arms, given.load_n * given.load_arm_mm / arms),
        point(given.effort_arm_mm, now["effort_n"]),
    ]
    return [
        Plot(
            "effort",
            msg("Effort against its arm"),
            "effort_arm_mm",
            "effort_n",
            curves,
        )
    ]


def measured(mechanism: "Mechanism") -> dict[str, Any]:
    machine, joints = mechanism.name, mechanism.joints
    sizes: dict[str, float]
    if machine == "lever":
        sizes = {
            "effort_arm_mm": measuring.arm(mechanism, "effort", "O"),
            "load_arm_mm": measuring.arm(mechanism, "load", "O"),
        }
    elif machine == "windlass":
        drum = float(measuring.in_mm(mechanism, mechanism.couplings["rope"].ratio))
        sizes = {"effort_arm_mm": measuring.arm(mechanism, "handle", "A"), "load_arm_mm": abs(drum)}
    elif machine == "pulley":
        haul, strand, dead_end = (
            mechanism.couplings[name].ratio or 1 for name in ("haul", "strand", "dead_end")
        )
        sizes = {"strand_count": abs(haul / (strand * dead_end))}
    elif machine == "wedge":
        sizes = {"wedge_angle_deg": measuring.acute_angle(joints["A"].axis, joints["B"].axis)}
    else:
        lead = float(measuring.in_mm(mechanism, joints["B"].pitch))
        sizes = {"effort_arm_mm": measuring.arm(mechanism, "handle", "A"), "lead_mm": abs(lead)}
    return {"machine": machine, "load_n": measuring.load(mechanism), **sizes}


CALCULATOR = Calculator(
    title=msg("Simple machines"),
    subject="mechanisms",
    position=5,
    answers=msg("The force gain and efficiency of the lever, windlass, pulley block, wedge and screw."),
    inputs=Inputs,
    outputs={
        "ideal_advantage": msg("Gain without friction"),
        "effort_n": msg("Effort"),
        "efficiency": msg("Efficiency"),
    },
    compute=compute,
    plots=plots,
    axes={"slope_deg": msg("Wedge or helix angle")},
    formulas=(
        Formula(r"P = \frac{Q}{u}, \quad ρ = \arctan f, \quad γ = \arctan \frac{t}{π d}"),
        Formula(r"u_0 = u = \frac{A}{B}"),
        Formula(r"u_0 = n, \quad u = η + η^2 + … + η^n"),
        Formula(r"u_0 = \frac{1}{\tan α}, \quad u = \frac{1}{\tan(α + ρ)}"),
        Formula(r"u_0 = \frac{2 π A}{t}, \quad u = \frac{2 A}{d \tan(γ + ρ)}"),
    ),
    assumptions=(
        msg(
            "P is the effort, u0 the gain without friction and u the real gain; the efficiency is u/u0. The "
            "lines are for the lever and windlass, the pulley block, the wedge and the screw."
        ),
        msg(
            "The lever and windlass have no friction; a windlass's A is its crank's radius and B its "
            "drum's. The pulley's hauling end leaves a fixed sheave."
        ),
        msg(
            "The wedge has friction on its one sloping face only. The screw has a square thread and no "
            "collar friction."
        ),
    ),
    source="popugaev-2014",
    from_source=msg("The list of the five machines, in an account of Archimedes."),
    ours=msg("The formulas, which are standard statics. A power screw stands in for the endless screw."),
    pairs={
        "ШЛ1": {"machine": "lever"},
        "КС1": {"machine": "windlass"},
        "ЦЖ1": {"machine": "wedge"},
        "ПП3": {"machine": "wedge"},
        "СС1": {"machine": "screw"},
    },
    mechanisms=dict.fromkeys(MACHINES, measured),
)
