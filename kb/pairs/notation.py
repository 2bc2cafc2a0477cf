"""Reading what people type for a complex, a set of freedoms, a surface, an overlap or a pair.

Latin letters mean different things in the two alphabets of the theory: in a complex, P and T are a
translation; in a code, P is the plane, and K and C stand for the Cyrillic letters that they look like.
"""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cache, lru_cache
from typing import Protocol, TypeVar

from kb.errors import KbError, NotFoundError, did_you_mean, quoted
from kb.pairs.complexes import ROTATION, SCREW, TRANSLATION, Freedoms, all_complexes, spell, standard
from kb.pairs.surfaces import Surface, all_surfaces, precedence
from kb.text import Text, msg, verbatim

_LONGEST = 200
_MOTIONS = dict.fromkeys("ВBVR", ROTATION) | dict.fromkeys("ПPРTТΠ", TRANSLATION)
_AXES = {"X": "x", "Х": "x", "Y": "y", "У": "y", "Z": "z"}
_IGNORED = re.compile(r"[\s,;+_·\-‐-―−\u200b-\u200f\ufeff]")
_LIFT = re.compile(r"\([ПPРTТΠ]Z?\)$")
_LATIN_LETTERS = {"SH": "Ш", "L": "Л", "K": "К", "C": "С", "S": "С", "TS": "Ц", "ZH": "Ж", "P": "П"}


class Coded(Protocol):
    """A pair, derived or stored."""

    @property
    def code(self) -> str: ...
    @property
    def slug(self) -> str: ...
    @property
    def variant(self) -> int: ...


CodedT = TypeVar("CodedT", bound=Coded)


@dataclass(frozen=True)
class Motion:
    """What a query asks for."""

    word: str
    sets: tuple[Freedoms, ...]
    is_exact: bool = False
    """Whether the axes were named, so that one set is meant and not all that the word stands for."""


@lru_cache(maxsize=256)
def _bare(typed: str) -> str:
    # NFKC reads full-width letters and subscripts. Past the limit nothing can match, however it is cut.
    text = unicodedata.normalize("NFKC", typed) if len(typed) <= _LONGEST else "?"
    return _LIFT.sub("", _IGNORED.sub("", text).upper().replace("Ё", "Е"))


@lru_cache(maxsize=256)
def read_motion(typed: str) -> Motion:
    """A complex in any spelling, or a set of freedoms with their axes.

    >>> read_motion("r-p-r").word, read_motion("ВВП").word, read_motion("Ry, Ty").sets
    ('ВПВ', 'ВПВ', (('Rx', 'Tx'),))
    """
    text = _bare(typed)
    if re.fullmatch("[HН][XХYУZ]?", text):
        return Motion("", ((SCREW,),), is_exact=True)
    if re.fullmatch(f"([{''.join(_MOTIONS)}][{''.join(_AXES)}])+", text):
        return _exact_set(text, typed)
    word = "".join(_MOTIONS.get(letter, "") for letter in text)
    for known in all_complexes():
        if len(word) == len(text) and word in (known.word, *known.spellings):
            return Motion(known.word, known.sets)
    turns = word.count(ROTATION)
    if len(word) == len(text) and word.count(TRANSLATION) == 3 and turns <= 3:
        rotations = [(), ("Rz",), ("Rx", "Ry"), ("Rx", "Ry", "Rz")][turns]
        return Motion(word, (standard(("Tx", "Ty", "Tz", *rotations)),))
    raise _unknown_complex(typed, word)


def _exact_set(text: str, typed: str) -> Motion:
    names = [
        ("R" if _MOTIONS[kind] == ROTATION else "T") + _AXES[axis]
        for kind, axis in zip(text[::2], text[1::2], strict=True)
    ]
    if repeated := next((name for name in names if names.count(name) > 1), None):
        raise KbError(msg("{typed} names {name} twice.", typed=quoted(typed), name=repeated))
    freedoms = standard(names)
    return Motion(spell(freedoms), (freedoms,), is_exact=True)


def nearest_complexes(word: str) -> list[str]:
    """Three valid words: those with the nearest numbers of rotations and translations, then by likeness."""

    def distance(other: str) -> tuple[int, float]:
        counts = sum(abs(word.count(letter) - other.count(letter)) for letter in (ROTATION, TRANSLATION))
        return counts, -SequenceMatcher(None, word, other).ratio()

    return sorted((known.word for known in all_complexes()), key=distance)[:3]


def _unknown_complex(typed: str, word: str) -> NotFoundError:
    cause = verbatim("")
    if max(word.count(ROTATION), word.count(TRANSLATION)) > 3 and len(word) == len(_bare(typed)):
        cause = msg(": a body has only three rotations and three translations")
    return NotFoundError(
        msg(
            "{typed} is not a motion complex{cause}. The nearest are {nearest}. A rotation is В, V or R and "
            "a translation П, P or T; Rx,Tx,Ry names the axes too.",
            typed=quoted(typed),
            cause=cause,
            nearest=", ".join(nearest_complexes(word or "ВПВ")),
        )
    )


@cache
def _surface_spellings() -> dict[str, Surface]:
    by_letter = {surface.letter: surface for surface in all_surfaces()}
    names = {_bare(name): s for s in all_surfaces() for name in (s.name.en, s.name.ru)}
    return names | {latin: by_letter[letter] for latin, letter in _LATIN_LETTERS.items()} | by_letter


def _letters(text: str) -> str | None:
    spellings = _surface_spellings()
    one = "|".join(spellings)
    found = re.fullmatch(f"({one})({one})?", text)
    surfaces = [spellings[part] for part in found.groups() if part] if found else []
    return "".join(surface.letter for surface in sorted(surfaces, key=precedence)) or None


def read_surfaces(typed: str) -> str | None:
    """The letter of a surface, or the two of an overlap in their usual order.

    >>> read_surfaces("groove-ball"), read_surfaces("kc"), read_surfaces("жёлоб")
    ('ШЖ', 'КС', 'Ж')
    """
    return _letters(_bare(typed))


def _read_code(typed: str) -> tuple[str, int | None] | None:
    """A code without its variant, and the variant if one is given."""
    found = re.fullmatch(r"([^0-9З]+)([0-9З])(?:\(([0-9З])\)|([0-9З]))?", _bare(typed))
    letters = found and _letters(found[1])
    if not found or not letters:
        return None
    variant = found[3] or found[4]
    return letters + found[2].replace("З", "3"), int(variant.replace("З", "3")) if variant else None


def pair_named(typed: str, pairs: Sequence[CodedT]) -> CodedT | None:
    """The pair that a code or a slug names, however it is spelt."""
    if not (code := _read_code(typed)):
        return None
    stem, variant = code
    for pair in pairs:
        if pair.code == stem if variant is None else (pair.code[:3], pair.variant) == (stem, variant):
            return pair
    return None


def pick_pair(typed: str, pairs: Sequence[CodedT]) -> CodedT:
    """As `pair_named`, but an unknown code is an error that offers the nearest."""
    if pair := pair_named(typed, pairs):
        return pair
    raise NotFoundError(
        msg(
            "There is no pair {typed}.{hint} A code is two surfaces and the number of freedoms, as in ШЖ3 or "
            "ball-groove-3.",
            typed=quoted(typed),
            hint=nearest_codes(typed, pairs),
        )
    )


def nearest_codes(typed: str, pairs: Sequence[Coded], also: Iterable[str] = ()) -> Text:
    """A sentence that offers the nearest codes, slugs or other words; empty if none is near."""
    stem = (_read_code(typed) or (read_surfaces(typed) or "",))[0]
    if kin := [pair.code for pair in pairs if stem and pair.code.startswith(stem[:2])][:6]:
        return msg(" Did you mean {codes}?", codes=", ".join(kin))
    spellings = [spelling for pair in pairs for spelling in (pair.code, pair.slug)]
    return did_you_mean(stem or typed.strip(), [*also, *spellings])
