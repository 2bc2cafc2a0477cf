"""A motion that no one contact gives: why not, and the pairs in series that do give it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import Protocol

from kb.pairs.complexes import SCREW, Freedoms, ordered
from kb.text import Text, msg


class Element(Protocol):
    """A pair, derived or stored."""

    @property
    def code(self) -> str: ...
    @property
    def contact(self) -> str: ...
    @property
    def freedoms(self) -> Freedoms: ...
    @property
    def first_order_dof(self) -> int: ...


@dataclass(frozen=True)
class Step:
    code: str
    freedoms: Freedoms
    """What it adds, in the axes of the whole chain."""
    weakness: int
    """0 for a surface contact, 1 for another that guides itself, 2 for one that must be guided."""


def _placements(pairs: Iterable[Element]) -> dict[Freedoms, Step]:
    """For each set of freedoms, the sturdiest pair that gives it when laid along the axes somehow."""
    steps = []
    for pair in pairs:
        weakness = (pair.contact != "surface") + (pair.first_order_dof > len(pair.freedoms))
        for axes in permutations("xyz") if pair.freedoms and SCREW not in pair.freedoms else ():
            turned = ordered(name[0] + axes["xyz".index(name[1])] for name in pair.freedoms)
            steps.append(Step(pair.code, turned, weakness))
    best: dict[Freedoms, Step] = {}
    for step in sorted(steps, key=lambda step: step.weakness):
        best.setdefault(step.freedoms, step)
    return best


def _partitions(wanted: Freedoms, steps: dict[Freedoms, Step]) -> Iterator[tuple[Step, ...]]:
    if not wanted:
        yield ()
    for freedoms, step in steps.items() if wanted else ():
        if wanted[0] in freedoms and set(freedoms) <= set(wanted):
            rest = tuple(name for name in wanted if name not in freedoms)
            yield from ((step, *tail) for tail in _partitions(rest, steps))


def in_series(freedoms: Iterable[str], pairs: Sequence[Element]) -> list[tuple[Step, ...]]:
    """Chains of `pairs` that share out exactly these freedoms, with none repeated.

    Chains of surface contacts come first, and the shorter before the longer. Those that differ only in
    which pair takes which axis are given once. One pair is a chain too, if it only has to be laid otherwise.
    """
    chains = list(_partitions(ordered(freedoms), _placements(pairs)))
    chains.sort(key=lambda chain: (max(step.weakness for step in chain), len(chain)))
    distinct: dict[tuple[str, ...], tuple[Step, ...]] = {}
    for chain in chains:
        distinct.setdefault(tuple(sorted(step.code for step in chain)), chain)
    return list(distinct.values())


def why_no_pair(freedoms: Freedoms, pairs: Sequence[Element]) -> Text:
    """Why no direct contact of two links leaves exactly these freedoms."""
    if "Tz" in freedoms:
        return msg(
            "No contact leaves a translation along its normal z: one way the bodies would cut into each "
            "other, and the other way they would part. So a pair has two translations at most."
        )
    if freedoms == ("Tx", "Ty"):
        return msg(
            "No direct contact of two links gives ПП, however many patches it has: every contact force that "
            "allows Tx and Ty is parallel to z, and such forces cannot stop Rz. It takes a link in between."
        )
    wider = [pair for pair in pairs if set(freedoms) < set(pair.freedoms)]
    fewest = min(len(pair.freedoms) for pair in wider)
    nearest = [pair for pair in wider if len(pair.freedoms) == fewest]
    return msg(
        "No two surfaces leave exactly {wanted}. Those that leave these freedoms leave more: the nearest "
        "({codes}) also have {extra}.",
        wanted=" ".join(freedoms),
        codes=", ".join(pair.code for pair in nearest),
        extra=" / ".join(dict.fromkeys(" ".join(ordered(set(p.freedoms) - set(freedoms))) for p in nearest)),
    )
