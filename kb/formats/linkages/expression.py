"""The expression in which Pyslvs writes a linkage: its points, each with its type, place and links.

>>> parse("M[J[RP, A[30], color[Green], P[1, -2.5], L[ground, rod]]]")
[Place(type='RP', angle=30.0, at=(1-2.5j), links=('ground', 'rod'))]
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from kb.errors import KbError, quoted
from kb.formats.description import line_place, within
from kb.formats.linkages import REMARKS
from kb.formats.linkages.drawing import check_count
from kb.model import values
from kb.text import Text, join, msg

_TOKEN = re.compile(REMARKS + r"([\[\],]|[^\s\[\],#]++|\Z)", re.S)
_TYPES = ("R", "P", "RP")


class Place(NamedTuple):
    type: str
    angle: float
    """Of a slide or a slot, in degrees from +x."""
    at: complex
    links: tuple[str, ...]
    """The first has the guide or the slot."""


class _Tokens:
    def __init__(self, text: str) -> None:
        self._text, self._rest = text, _TOKEN.finditer(text)
        self._last = self._next = next(self._rest)

    @property
    def ahead(self) -> str:
        return self._next[1]

    @property
    def place(self) -> Text:
        return line_place(self._text.count("\n", 0, self._last.start(1)) + 1)

    def take(self, *expected: str) -> str:
        """One of these; with none given, a name or a number."""
        self._last, self._next = self._next, next(self._rest, self._next)
        if (word := self._last[1]) in expected or (not expected and word not in ("", "[", "]", ",")):
            return word
        end = msg("the end of the text")
        wanted = join(msg(" or "), (quoted(x) if x else end for x in expected))
        raise KbError(
            msg(
                "expected {wanted}, but found {found}.",
                wanted=wanted if expected else msg("a name or a number"),
                found=quoted(word) if word else end,
            )
        )

    def items(self) -> Iterator[None]:
        """Stops before each item of a list in brackets, which may end in a comma."""
        self.take("[")
        while self.ahead != "]":
            yield
            if self.take(",", "]") == "]":
                return
        self.take("]")

    def words(self) -> list[str]:
        return [self.take() for _ in self.items()]


def parse(text: str) -> list[Place]:
    tokens, places = _Tokens(text), list[Place]()
    try:
        tokens.take("M")
        for _ in tokens.items():
            places.append(_place(tokens))
            check_count(len(places))
        tokens.take("")
    except KbError as error:
        raise error.within(tokens.place) from None
    return places


def _place(tokens: _Tokens) -> Place:
    tokens.take("J")
    kind, parts = "", dict[str, list[str]]()
    for _ in tokens.items():
        if kind:
            key = tokens.take(*[key for key in ("A", "color", "P", "L") if key not in parts] or "]")
            parts[key] = tokens.words()
        else:
            kind = tokens.take(*_TYPES)
    for key in ("P", "L") if kind == "R" else ("A", "P", "L"):
        if key not in parts:
            raise KbError(msg("{key} is missing.", key=quoted(f"{key}[…]")))
    (angle,), (x, y) = _numbers(parts.get("A", ["0"]), 1, "A"), _numbers(parts["P"], 2, "P")
    return Place(kind, angle, complex(x, y), tuple(dict.fromkeys(map(values.name, parts["L"]))))


def _numbers(words: list[str], count: int, key: str) -> list[float]:
    with within(f"{key}[…]"):
        if len(words) != count:
            raise KbError(
                msg(
                    "expected {n} number(s) with decimal points, not {value}.",
                    n=count,
                    value=quoted(", ".join(words)),
                )
            )
        return list(map(values.number, words))
