"""Folding a typed name, so that every way of writing it finds the same thing."""

import re
from collections.abc import Iterable, Mapping
from typing import TypeVar

from kb.text import Text

T = TypeVar("T")

# Letters that are typed for their twins: Cyrillic ones for the coordinates x and y, and a plain a for ä.
_TWINS = str.maketrans("хуä", "xya")


def words(name: str) -> list[str]:
    """Its words, without letter case and with е for ё.

    >>> words("Жёсткая ball_joint")
    ['жесткая', 'ball', 'joint']
    """
    return re.findall(r"[^\W_]+", caseless(name))


def caseless(text: str) -> str:
    return text.replace("№", "no").casefold().replace("ё", "е")


def folded(name: object) -> str:
    """Without letter case, spaces and punctuation: a key to compare, not a word to show.

    >>> folded("Hooke joint") == folded("hooke-joint") == folded("HOOKE_JOINT")
    True
    """
    return "".join(words(str(name))).translate(_TWINS)


def by_spelling(spellings: Mapping[T, Iterable[Text | str]]) -> dict[str, T]:
    """Each thing under each of its folded spellings; a `Text` is two of them. The later of two alike wins.

    >>> by_spelling({"steel": ["C45", Text("Steel", "Сталь")]})[folded("СТАЛЬ")]
    'steel'
    """
    return {
        folded(phrase): thing
        for thing, names in spellings.items()
        for name in names
        for phrase in ((name.en, name.ru) if isinstance(name, Text) else (name,))
    }
