"""A uniformly loaded beam on three hinges: the canopy of a powered mine support."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from kb.calculators.core import measuring
from kb.calculators.core.declaration import Calculator, Formula, Result
from kb.calculators.core.inputs import number, refusal, sentence
from kb.calculators.core.plots import NOW, Curve, Plot
from kb.text import msg, msg_in, verbatim

if TYPE_CHECKING:
    from kb.model.mechanism import Mechanism


@dataclass(frozen=True)
class Inputs:
    length_m: float = number(msg("Length from C to K, l"), above=0, example=4)
    support_position_m: float = number(
        msg("From C to the middle hinge D, a"), above=0, example=3.2, slider=(0, 4)
    )
    load_n_per_m: float = number(msg("Load q"), above=0, example=10_000)


def reactions(length: float, a: Any, load: float) -> tuple[Any, Any, Any, Any]:
    """At C, D and K, and the moment over D."""
    b = length - a
    moment = -load * (a**3 + b**3) / (8 * length)
    return (
        load * a / 2 + moment / a,
        load * length / 2 - moment * length / (a * b),
        load * b / 2 + moment / b,
        moment,
    )


def compute(given: Inputs) -> Result:
    if given.support_position_m >= given.length_m:
        raise refusal(
            "support_position_m", msg("it must be less than length_m, {length} m."), length=given.length_m
        )
    at_c, at_d, at_k, moment = reactions(given.length_m, given.support_position_m, given.load_n_per_m)
    outputs = {
        "reaction_c_n": at_c,
        "reaction_d_n": at_d,
        "reaction_k_n": at_k,
        "support_moment_nm": moment,
        "max_span_moment_nm": max(at_c, at_k) ** 2 / (2 * given.load_n_per_m),
    }
    warnings = [
        sentence(msg("The reaction at {hinge} is negative: that hinge must pull the beam down."), hinge=hinge)
        for hinge, force in (("C", at_c), ("K", at_k))
        if force < 0
    ]
    return Result(outputs, warnings)


def plots(given: Inputs) -> list[Plot]:
    length, a, load = given.length_m, given.support_position_m, given.load_n_per_m
    at_c, at_d, at_k, _ = reactions(length, a, load)
    left, right = np.linspace(0, a, 61), np.linspace(length - a, 0, 61)
    x = np.concatenate([left, length - right])
    shear = np.concatenate([at_c - load * left, load * right - at_k])
    moment = np.concatenate([at_c * left - load * left**2 / 2, at_k * right - load * right**2 / 2])
    hinges = Curve(msg("hinges C, D, K"), [0, a, length], [0, 0, 0], "points")
    shares = np.linspace(min(0.1, a / length), max(0.9, a / length), 161)
    swept = [
        Curve(hinge, shares, force)
        for hinge, force in zip("CDK", reactions(length, shares * length, load), strict=False)
    ]
    return [
        Plot(
            "shear",
            msg("Shear force"),
            "x_m",
            "shear_n",
            [Curve("Q", x, shear), hinges],
        ),
        Plot(
            "moment",
            msg("Bending moment"),
            "x_m",
            "moment_nm",
            [Curve("M", x, moment), hinges],
        ),
        Plot(
            "reactions",
            msg("Reactions against the place of D"),
            "position_ratio",
            "reaction_n",
            [*swept, Curve(NOW, [a / length] * 3, [at_c, at_d, at_k], "points")],
        ),
    ]


def measured(support: "Mechanism") -> dict[str, float]:
    length, to_middle = (measuring.distance(support, "C", hinge) / 1000 for hinge in "KD")
    return {
        "length_m": length,
        "support_position_m": to_middle,
        "load_n_per_m": measuring.load(support) / length,
    }


CALCULATOR = Calculator(
    title=msg("Beam on three hinges"),
    subject="mechanisms",
    position=6,
    answers=msg(
        "The three hinge forces equivalent to a uniform roof load on the canopy of a powered mine support."
    ),
    inputs=Inputs,
    outputs={
        "reaction_c_n": msg("Reaction at C"),
        "reaction_d_n": msg("Reaction at D"),
        "reaction_k_n": msg("Reaction at K"),
        "support_moment_nm": msg("Moment over D"),
        "max_span_moment_nm": msg("Largest moment in a span"),
    },
    compute=compute,
    plots=plots,
    axes={
        "x_m": msg("From C"),
        "shear_n": msg_in("an axis", "Shear force"),
        "moment_nm": msg("Moment"),
        "position_ratio": verbatim("a/l"),
        "reaction_n": msg("Reaction"),
    },
    formulas=(
        Formula(r"b = l - a, \quad M_D = -\frac{q (a^3 + b^3)}{8 l}"),
        Formula(
            r"R_C = \frac{q a}{2} + \frac{M_D}{a}, \quad R_K = \frac{q b}{2} + \frac{M_D}{b}, \quad R_D = q "
            r"l - R_C - R_K"
        ),
        Formula(
            r"M(x) = R_C x - \frac{q x^2}{2} + R_D \max(x - a, 0), \quad M_{max} = \frac{\max(R_C, "
            r"R_K)^2}{2 q}"
        ),
    ),
    assumptions=(
        msg(
            "A continuous beam of constant stiffness on rigid, level supports. Real supports yield, which "
            "shares the forces differently."
        ),
        msg("Reactions are positive upward, and moments when they sag the beam."),
    ),
    source="knyazev-2014",
    from_source=msg("The problem, with D at 0.8 l."),
    ours=msg(
        "The solution for any place of D, by the three-moment equation; it corrects the printed reactions."
    ),
    pairs={"ШЛ1": {}, "КС1": {}},
    mechanisms={"mine-roof-support": measured},
)
