"""The shapes of `entries.show`. They stand apart, as naming them all imports every subject."""

from kb.api import atlas, stored, tools
from kb.api.calculators import entries
from kb.api.pairs import shapes


class LinkedPair(shapes.ShownPair):
    mechanisms: list[str]
    calculators: list[entries.Link]
    equivalents: list[tools.Equivalent]


class LinkedMechanism(stored.ShownMechanism):
    calculators: list[entries.Link]


Shown = (
    shapes.ShownSurface
    | shapes.ShownOverlap
    | shapes.ShownComplex
    | LinkedPair
    | LinkedMechanism
    | tools.ShownJointType
    | entries.Shown
    | atlas.ShownChain
)
