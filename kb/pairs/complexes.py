"""Motion complexes: the words that spell which freedoms survive a contact whose normal is z."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from itertools import combinations

from kb.text import Text, join, msg

Freedoms = tuple[str, ...]

CONTACT_FREEDOMS = ("Rx", "Tx", "Ry", "Ty", "Rz")
SCREW = "Hx"
"""A rotation about x with a translation along it, coupled. It has no letter."""
FREEDOMS = (*CONTACT_FREEDOMS, "Tz", SCREW)
ROTATION, TRANSLATION = "В", "П"

_KINDS = {
    "R": msg("rotation about {axis}"),
    "T": msg("translation along {axis}"),
    "H": msg("screw motion about {axis}"),
}
_SWAP = str.maketrans("xy", "yx")


@dataclass(frozen=True)
class Complex:
    word: str
    sets: tuple[Freedoms, ...]
    """The sets of freedoms that it stands for."""
    spellings: tuple[str, ...]
    """Other words for the same motion, with x and y swapped."""


def ordered(freedoms: Iterable[str]) -> Freedoms:
    return tuple(sorted(set(freedoms), key=FREEDOMS.index))


def needs_swap(freedoms: Iterable[str]) -> bool:
    """x is the axis that slides; if both or neither do, the one that turns."""
    present = set(freedoms)
    return ("Ty" in present, "Ry" in present) > ("Tx" in present, "Rx" in present)


def standard(freedoms: Iterable[str]) -> Freedoms:
    """The same motion with its axes named by the rule, in the order of spelling.

    >>> standard(["Ty", "Ry", "Rx"])
    ('Rx', 'Tx', 'Ry')
    """
    present = list(freedoms)
    return ordered([name.translate(_SWAP) for name in present] if needs_swap(present) else present)


def spell(freedoms: Iterable[str]) -> str:
    """The word for the freedoms as they are named; empty for the screw, which has none."""
    names = ordered(freedoms)
    return "" if SCREW in names else "".join(ROTATION if name[0] == "R" else TRANSLATION for name in names)


def in_words(freedoms: Iterable[str]) -> Text:
    return join(", ", (_KINDS[name[0]].format(axis=name[1]) for name in freedoms))


@cache
def all_complexes() -> tuple[Complex, ...]:
    """The words that the non-empty sets of freedoms spell, the longest first."""
    sets = [chosen for size in range(5, 0, -1) for chosen in combinations(CONTACT_FREEDOMS, size)]
    by_word: dict[str, list[Freedoms]] = {}
    for chosen in sets:
        by_word.setdefault(spell(standard(chosen)), []).append(chosen)
    return tuple(
        Complex(
            word,
            tuple(dict.fromkeys(map(standard, members))),
            tuple(sorted(set(map(spell, members)) - set(by_word))),
        )
        for word, members in by_word.items()
    )
