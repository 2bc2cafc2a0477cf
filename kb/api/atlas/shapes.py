"""The shapes of the atlas's answers. Links are numbers, as in a chain's `edges`."""

from typing import Literal

from typing_extensions import TypedDict

from kb.text import Text


class ChainSummary(TypedDict):
    id: str
    name: Text | None
    links: int
    dof: int
    assortment: list[int]
    fractionated: bool
    planar: bool
    inversions: int
    edges: list[tuple[int, int]]


class ChainCount(TypedDict):
    count: int
    inversions: int


class ChainOfMechanism(TypedDict):
    id: str
    name: Text | None
    inversion: str
    inversion_name: Text | None


GroupOfLinks = TypedDict("GroupOfLinks", {"links": list[int], "class": int, "order": int})
StoredGroup = TypedDict(
    "StoredGroup", {"id": str, "name": Text | None, "links": int, "class": int, "order": int}
)


class Drive(TypedDict):
    structure: str | None
    """The id for `kb structures`; None for a truss, which has no input."""
    inputs: list[int]
    assur_groups: list[GroupOfLinks]


class Inversion(TypedDict):
    id: str
    name: Text | None
    ground: int
    alike: list[int]
    """The links that give this same inversion."""
    drives: list[Drive]


class MechanismOnChain(TypedDict):
    name: str
    key: str
    title: Text
    inversion: str


class ShownChain(ChainSummary):
    kind: Literal["chain"]
    graph6: str
    inversion: str | None
    """The one that was asked for, if any."""
    inversion_list: list[Inversion]
    mechanisms: list[MechanismOnChain]
    notes: list[Text]
