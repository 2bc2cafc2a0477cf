"""A geared drive with elastic shafts, reduced to two inertias and a spring, and its response in time."""

import math
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from kb.calculators.core import measuring, oscillator
from kb.calculators.core.declaration import Calculator, Formula, Result
from kb.calculators.core.inputs import choice, declared, number, sentence
from kb.calculators.core.plots import NOW, Curve, Plot
from kb.calculators.excitation_functions import KINDS, Signal
from kb.errors import LimitError
from kb.text import figure, msg, verbatim
from kb.units import Unit, unit_of

if TYPE_CHECKING:
    from kb.model.mechanism import Mechanism

ENDS = {
    "motor": msg("the motor; both ends free"),
    "load": msg("the load; both ends free"),
    "load-held": msg("the load; motor held"),
}
MOST_PERIODS = 2000
STEPS_A_PERIOD = 24


@dataclass(frozen=True)
class Drive:
    motor_inertia_kg_m2: float = number(msg("Motor's inertia J0"), above=0, example=0.05)
    load_inertia_kg_m2: float = number(msg("Load's inertia JL"), above=0, example=1.8)
    gear_ratio: float = number(msg("Gear ratio u, input over output speed"), above=0, example=3)
    stiffness_1_nm_per_rad: float = number(msg("Stiffness of shaft 1, c1"), above=0, example=8000)
    stiffness_2_nm_per_rad: float = number(msg("Stiffness of shaft 2, c2"), above=0, example=40_000)
    dissipation_1: float = number(msg("Dissipation of shaft 1, ψ1"), at_least=0, at_most=1, example=0.2)
    dissipation_2: float = number(msg("Dissipation of shaft 2, ψ2"), at_least=0, at_most=1, example=0.6)
    shaft_1_inertia_kg_m2: float = number(
        msg("Inertia of shaft 1"), at_least=0, default=0.0, slider=(0, 0.02)
    )
    shaft_2_inertia_kg_m2: float = number(msg("Inertia of shaft 2"), at_least=0, default=0.0, slider=(0, 0.2))


def _as_torque(name: str, unit: Unit) -> Any:
    """An input of the signal, which here has a unit."""
    return field(metadata={"input": replace(declared(Signal)[name], own_unit=unit)})  # type: ignore[call-arg]


@dataclass(frozen=True)
class Inputs(Signal, Drive):
    amplitude: float = _as_torque("amplitude", unit_of("torque_nm"))
    amplitude_2: float = _as_torque("amplitude_2", unit_of("torque_nm"))
    slope_per_s: float = _as_torque("slope_per_s", Unit("N*m/s", msg("N·m/s")))
    kind: str = choice(msg("Exciting torque"), options=KINDS, optional=True, example="step")
    time_s: float = number(msg("Time t"), at_least=0, example=0.4, when=("kind", KINDS))
    applied_to: str = choice(msg("The torque acts on"), options=ENDS, default="motor", when=("kind", KINDS))


class Reduced:
    """The two-mass model, referred to the motor's shaft."""

    def __init__(self, drive: Drive, ratio: Any) -> None:
        first, second = 1 / drive.stiffness_1_nm_per_rad, ratio**2 / drive.stiffness_2_nm_per_rad
        self.stiffness = 1 / (first + second)
        self.shares = s, rest = first * self.stiffness, second * self.stiffness
        self.dissipation = s * drive.dissipation_1 + rest * drive.dissipation_2
        self.damping_ratio = self.dissipation / (4 * math.pi)
        shaft_1, shaft_2 = drive.shaft_1_inertia_kg_m2, drive.shaft_2_inertia_kg_m2 / ratio**2
        self.shafts = shaft_1 + shaft_2
        self.motor = drive.motor_inertia_kg_m2 + shaft_1 * (rest + s**2 / 3) + shaft_2 * rest**2 / 3
        self.load = drive.load_inertia_kg_m2 / ratio**2 + shaft_1 * s**2 / 3 + shaft_2 * (1 + s + s**2) / 3
        self.mutual = shaft_1 * s * (3 - 2 * s) / 6 + shaft_2 * rest * (1 + 2 * s) / 6
        self.total = self.motor + self.load + 2 * self.mutual
        self.held = np.sqrt(self.stiffness / self.load)
        self.free = np.sqrt(self.stiffness * self.total / (self.motor * self.load - self.mutual**2))


def response(given: Inputs, model: Reduced) -> tuple[NDArray, NDArray, NDArray, float]:
    """The times, the twist and its rate, and the share of a steady torque that the spring carries."""
    given.check()
    frequency, share = {
        "motor": (model.free, (model.load + model.mutual) / model.total),
        "load": (model.free, (model.motor + model.mutual) / model.total / given.gear_ratio),
        "load-held": (model.held, 1 / given.gear_ratio),
    }[given.applied_to]
    period = min(2 * math.pi / frequency, given.period)
    if given.time_s > MOST_PERIODS * period:
        raise LimitError(
            msg(
                "the response is followed for at most {periods} periods of the drive or the signal, here "
                "{limit} s.",
                periods=MOST_PERIODS,
                limit=figure(MOST_PERIODS * period),
            )
        ).within("time_s")
    times = given.times(given.time_s, max(1500, math.ceil(STEPS_A_PERIOD * given.time_s / period)))
    gain = share * frequency**2 / model.stiffness
    twist, rate = oscillator.respond(lambda t: gain * given.at(t), times, frequency, model.damping_ratio)
    return times, twist, rate, share


def compute(given: Inputs) -> Result:
    model = Reduced(given, given.gear_ratio)
    outputs = {
        "reduced_stiffness_nm_per_rad": model.stiffness,
        "reduced_load_inertia_kg_m2": model.load,
        "reduced_dissipation": model.dissipation,
        "omega_held_rad_s": model.held,
        "omega_free_rad_s": model.free,
        "damping_nm_s_per_rad": 2 * model.damping_ratio * model.stiffness / model.free,
        "damping_ratio": model.damping_ratio,
    }
    if given.kind:
        times, twist, rate, _ = response(given, model)
        outputs["twist_rad"] = twist[-1]
        outputs["shaft_torque_nm"] = model.stiffness * twist[-1]
        outputs["peak_shaft_torque_nm"] = model.stiffness * oscillator.largest_swing(times, twist, rate)
    share = model.shafts / min(given.motor_inertia_kg_m2, given.load_inertia_kg_m2 / given.gear_ratio**2)
    heavy = sentence(
        msg(
            "The shafts' reduced inertia is {percent}% of the lighter end's; past about 20% two masses "
            "describe the drive poorly."
        ),
        percent=100.0 * share,
    )
    return Result(outputs, [heavy] if share > 0.2 else [])


def plots(given: Inputs) -> list[Plot]:
    model, ratios = Reduced(given, given.gear_ratio), given.gear_ratio * np.geomspace(0.2, 5, 101)
    swept = Reduced(given, ratios)
    shafts = [msg("shaft 1"), msg("shaft 2")]
    frequencies = [
        Curve(msg("both ends free"), ratios, swept.free),
        Curve(msg("motor held"), ratios, swept.held),
        Curve(NOW, [given.gear_ratio] * 2, [model.free, model.held], "points"),
    ]
    r = np.linspace(0, 3, 601)
    gain = Curve(
        verbatim("ζ = ") + figure(model.damping_ratio),
        r,
        1 / np.hypot(1 - r**2, 2 * model.damping_ratio * r),
    )
    found = [
        Plot(
            "frequencies",
            msg("Frequencies against the gear ratio"),
            "gear_ratio",
            "omega_rad_s",
            frequencies,
            log_x=True,
        ),
        Plot(
            "magnification",
            msg("Resonance curve"),
            "frequency_ratio",
            "magnification",
            [gain],
            log_y=True,
        ),
        Plot(
            "compliance",
            msg("Each shaft's share of the compliance"),
            "shaft",
            "share",
            [Curve(msg("share"), shafts, model.shares, "bars")],
        ),
    ]
    if given.kind:
        times, twist, _, share = response(given, model)
        shown = slice(None, None, 1 + len(times) // 17_000)
        curves = [
            Curve(msg("elastic shafts"), times[shown], model.stiffness * twist[shown]),
            Curve(msg("rigid shafts"), times[shown], share * given.at(times[shown]), "dashed"),
        ]
        found.insert(
            0,
            Plot("response", msg("Response in time"), "time_s", "shaft_torque_nm", curves),
        )
    return found


def from_gears(gears: "Mechanism") -> dict[str, float]:
    from kb.model.joints.types import type_of

    meshes = [name for name, joint in gears.joints.items() if "teeth" in type_of(joint).takes]
    return {
        "gear_ratio": math.prod(measuring.radius(gears, k, 1) / measuring.radius(gears, k, 0) for k in meshes)
    }


CALCULATOR = Calculator(
    title=msg("Drive with elastic shafts"),
    subject="dynamics",
    position=1,
    answers=msg(
        "The equivalent inertia, stiffness, damping and lowest torsional frequency of a geared drive, and "
        "its response to a torque."
    ),
    inputs=Inputs,
    outputs={
        "reduced_stiffness_nm_per_rad": msg("Reduced stiffness c"),
        "reduced_load_inertia_kg_m2": msg("Reduced inertia of the load"),
        "reduced_dissipation": msg("Reduced dissipation ψ"),
        "omega_held_rad_s": msg("Frequency, motor held"),
        "omega_free_rad_s": msg("Frequency, both ends free"),
        "damping_nm_s_per_rad": msg("Viscous damping b"),
        "damping_ratio": msg("Damping ratio ζ"),
        "twist_rad": msg("Twist at t"),
        "shaft_torque_nm": msg("Elastic torque in shaft 1"),
        "peak_shaft_torque_nm": msg("Its peak up to t"),
    },
    compute=compute,
    plots=plots,
    axes={
        "omega_rad_s": msg("Frequency"),
        "frequency_ratio": msg("Exciting over natural frequency"),
        "magnification": msg("Magnification"),
        "shaft": msg("Shaft"),
        "share": msg("Share"),
    },
    formulas=(
        Formula(
            r"\frac{1}{c} = \frac{1}{c_1} + \frac{u^2}{c_2}, \quad s = \frac{c}{c_1}, \quad ψ = s ψ_1 + (1 "
            r"- s) ψ_2"
        ),
        Formula(
            r"J_2 = \frac{J_{s2}}{u^2}, \quad J = J_0 + \frac{J_L}{u^2} + J_{s1} + J_2 = m_{11} + 2 m_{12} "
            r"+ m_{22}"
        ),
        Formula(r"m_{11} = J_0 + J_{s1} \left(1 - s + \frac{s^2}{3}\right) + J_2 \frac{(1 - s)^2}{3}"),
        Formula(r"m_{22} = \frac{J_L}{u^2} + J_{s1} \frac{s^2}{3} + J_2 \frac{1 + s + s^2}{3}"),
        Formula(
            r"p_h = \sqrt{\frac{c}{m_{22}}}, \quad p = \sqrt{\frac{c J}{m_{11} m_{22} - m_{12}^2}}, \quad b "
            r"= \frac{ψ c}{2 π p}, \quad ζ = \frac{ψ}{4π}"
        ),
        Formula(r"x'' + 2 ζ p x' + p^2 x = \frac{p^2 k}{c} M(t)"),
    ),
    assumptions=(
        msg(
            "Motor, elastic shaft 1, a rigid massless gear stage, elastic shaft 2, load. All is referred to "
            "the motor's shaft with its kinetic, strain and dissipated energy kept."
        ),
        msg(
            "Twist varies linearly along each shaft. ψ is the energy lost in a cycle over the peak strain "
            "energy. Backlash and nonlinear stiffness are not modelled."
        ),
        msg(
            "The twist x starts from rest. M drives the motor or resists the load; k, the part of it that "
            "rigid shafts would carry, is (m22 + m12)/J at the motor, (m11 + m12)/(J u) at the load, and "
            "1/u with the motor held, when p is ph."
        ),
    ),
    source="adamovich-2014",
    from_source=msg("The principle of keeping the energies, and a survey of the kinds of model."),
    ours=msg("All the formulas, and the response in time."),
    pairs={"ШЛ1": {}, "КС1": {}, "ЦЦ3": {}},
    mechanisms={"spur-gears": from_gears, "two-stage-reducer": from_gears},
    related=("excitation-functions", "two-disc-torsional-pendulum"),
)
