"""The shapes of the answers about pairs, and the words for their fixed values."""

from typing import Literal, NotRequired

from typing_extensions import TypedDict

from kb.text import Text, msg

CONTACTS = {
    "point": msg("point"),
    "line": msg("line"),
    "surface": msg("surface"),
}
STATUSES = {
    "retained": msg("retained"),
    "dropped": msg("dropped"),
    "extension": msg("extension"),
    "fixed": msg("fixed connection"),
    "impossible": msg("impossible"),
}
BASES = {"derived": msg("derived"), "cited": msg("cited")}
FAMILIES = {
    "elliptic": msg("elliptic"),
    "hyperbolic": msg("hyperbolic"),
    "parabolic": msg("parabolic"),
}
CLASSES = dict(enumerate(("I", "II", "III", "IV", "V", "VI"), 1))
SIGNS = {1: "+", 0: "0", -1: "−"}


class Surface(TypedDict):
    letter: str
    name: Text
    along: int
    across: int
    curvature_class: Text
    family: str
    examples: Text
    basis: str
    errata: list[str]


class Overlap(TypedDict):
    code: str
    name: Text
    surfaces: list[str]
    status: str
    point_contact: bool
    reason: Text
    pairs: list[str]
    basis: str
    errata: list[str]


class Complex(TypedDict):
    complex: str
    dof: int
    sets: list[list[str]]
    spellings: list[str]
    pairs: list[str]
    basis: str
    errata: list[str]


_Classed = TypedDict(
    "_Classed", {"code": str, "slug": str, "status": str, "contact": str, "dof": int, "class": int}
)


class Pair(_Classed):
    freedoms: list[str]
    complex: str
    first_order_dof: int
    bodies: Text
    uses: Text | None
    reason: Text | None
    basis: str
    errata: list[str]


class MatchedPair(Pair):
    match: Literal["exact", "listed"]


class Alternative(TypedDict):
    """Pairs in series, and the freedoms that each adds."""

    pairs: list[str]
    freedoms: list[list[str]]
    description: Text


class Answer(TypedDict):
    complex: str
    sets: list[list[str]]
    pairs: list[MatchedPair]
    notes: list[Text]
    alternatives: list[Alternative]
    more: list[str]


class Body(TypedDict):
    surface: str
    name: Text
    curvatures: list[float]


class ShownPair(Pair):
    kind: Literal["pair"]
    overlap: str
    motion: Text
    shapes: list[Body]
    spin_range: float | None
    same_motion: list[str]
    source: str | None
    notes: list[Text]


class ShownComplex(Complex):
    kind: Literal["complex"]
    alternatives: list[Alternative]
    notes: list[Text]


class ShownSurface(Surface):
    kind: Literal["surface"]
    overlaps: list[str]
    pairs: list[str]
    notes: list[Text]
    also: NotRequired[ShownComplex]


class ShownOverlap(Overlap):
    kind: Literal["overlap"]
    notes: list[Text]
    also: NotRequired[ShownComplex]


Shown = ShownPair | ShownComplex | ShownSurface | ShownOverlap
