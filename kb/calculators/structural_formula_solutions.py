"""The sets of pair classes that give a spatial chain a chosen mobility."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from kb.calculators.core.declaration import Calculator, Formula, Result, Table
from kb.calculators.core.inputs import number, refusal
from kb.calculators.core.plots import Curve, Plot, point
from kb.pairs.catalogue import all_pairs
from kb.structure import formulas
from kb.text import Text, msg

if TYPE_CHECKING:
    from kb.model.mechanism import Mechanism

CLASSES = (5, 4, 3, 2, 1)
SMALL_MECHANISMS = (
    "two-contact-pair",
    "kelvin-coupling",
    "maxwell-coupling",
    "trek-six",
    "trek-seven",
    "three-link-point-contact",
    "spur-gears",
    "wedge",
    "screw",
    "four-bar",
    "slider-crank",
    "spherical-four-bar",
    "bennett",
)


@dataclass(frozen=True)
class Inputs:
    link_count: int = number(
        msg("Links, the frame included, n"), at_least=2, at_most=5, whole=True, example=3
    )
    mobility: int = number(msg("Mobility W"), at_least=0, below=24, whole=True, example=1)
    pair_count: int = number(
        msg("Pairs or contacts; 0 for any number"),
        at_least=0,
        whole=True,
        default=0,
        example=3,
        slider=(0, 12),
    )

    @property
    def unconstrained(self) -> int:
        return formulas.Formula(6, self.link_count, {}, 0).value


def class_counts(constraints: int, highest: int = 5) -> Iterator[tuple[int, ...]]:
    """Every (p_highest, …, p1) that imposes this many constraints, those with higher classes first."""
    if highest == 1:
        yield (constraints,)
        return
    for count in range(constraints // highest, -1, -1):
        yield from ((count, *rest) for rest in class_counts(constraints - count * highest, highest - 1))


def solutions(given: Inputs, mobility: int) -> list[tuple[int, ...]]:
    return [
        counts
        for counts in class_counts(given.unconstrained - mobility)
        if given.pair_count in (0, sum(counts))
    ]


def compute(given: Inputs) -> Result:
    if given.mobility >= given.unconstrained:
        raise refusal(
            "mobility",
            msg("with link_count = {links} it must be less than {limit}."),
            links=given.link_count,
            limit=given.unconstrained,
        )
    found = solutions(given, given.mobility)
    columns: dict[str, Text | str] = {f"p{k}": f"p{k}" for k in CLASSES}
    columns |= {"pairs": msg("Pairs"), "formula": "W"}
    rows = [
        [
            *counts,
            sum(counts),
            formulas.Formula(6, given.link_count, dict(zip(CLASSES, counts, strict=True)), 0).numbers,
        ]
        for counts in found
    ]
    notes = [msg("These are arithmetic candidates; a geometry for each need not exist.")] * bool(found)
    if (given.link_count, given.mobility) == (2, 0):
        notes.append(msg("Two links with W = 0 are a rigid attachment, not a kinematic pair."))
    outputs = {"constraint_total": given.unconstrained - given.mobility, "solution_count": len(found)}
    return Result(outputs, notes=notes, table=Table(msg("The sets"), columns, rows))


def plots(given: Inputs) -> list[Plot]:
    counts = [len(solutions(given, mobility)) for mobility in range(given.unconstrained)]
    curves = [
        Curve(msg("sets"), np.arange(len(counts)), counts, "bars"),
        point(given.mobility, counts[given.mobility]),
    ]
    return [
        Plot(
            "count",
            msg("Sets against the mobility"),
            "mobility",
            "solution_count",
            curves,
        )
    ]


def counted(mechanism: "Mechanism") -> dict[str, int]:
    """Asks which sets would give a mechanism its mobility with no redundant constraint."""
    formula = formulas.malyshev(mechanism)
    inputs = sum(joint.driven for joint in mechanism.joints.values())
    return {
        "link_count": formula.links,
        "mobility": max(formula.value, inputs),
        "pair_count": sum(formula.pairs.values()),
    }


CALCULATOR = Calculator(
    title=msg("Solutions of the structural formula"),
    subject="mechanisms",
    position=4,
    answers=msg(
        "Which sets of pair classes give a spatial chain a chosen mobility: multi-contact pairs, treks and "
        "the simplest mechanisms."
    ),
    inputs=Inputs,
    outputs={
        "constraint_total": msg("Constraints in all"),
        "solution_count": msg("Number of sets"),
    },
    compute=compute,
    plots=plots,
    formulas=(Formula(r"W = 6 (n - 1) - 5 p_5 - 4 p_4 - 3 p_3 - 2 p_2 - p_1", ours=False),),
    assumptions=(
        msg(
            "A pair of class k removes k freedoms, and pk is the number of such pairs. The constraints are "
            "taken to be independent."
        ),
        msg(
            "Two links give the multi-contact pairs. Three in an open chain give a trek, which acts as one "
            "joint: the classes 3, 2, 1 give W = 6, and 2, 2, 1 give W = 7."
        ),
    ),
    source="popugaev-2014",
    from_source=msg(
        "Malyshev's formula (Tomsk, 1923), the sets for two links, and the treks of Russian patents 2332600 "
        "and 2375619."
    ),
    ours=msg("The full enumeration, with the four sets for a mechanism of three links and three pairs."),
    # From a pair: the sets of contacts that leave two links as many freedoms as it has.
    pairs=lambda: {
        pair.code: {"link_count": 2, "mobility": pair.dof, "pair_count": 0} for pair in all_pairs()
    },
    mechanisms=dict.fromkeys(SMALL_MECHANISMS, counted),
)
