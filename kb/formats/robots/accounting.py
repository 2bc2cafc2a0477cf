"""Every element and attribute of a robot file is either read or named in a note.

A reader declares what it reads. Whatever else a file holds is found here, so it needs no list of its own.

>>> from kb.formats.xml import parse
>>> root = parse('<robot><link name="a" colour="red"><visual/></link></robot>')
>>> (unread := Unread()).add(root, {"robot": ("name", "link"), "link": ("name", "")})
>>> print(*(note.en for note in unread.notes()), sep="\\n")
These elements of the file are not kept: <visual>.
These attributes of the file are not kept: link (colour).
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from kb.formats.description import listed
from kb.formats.xml import Node
from kb.text import Text, msg

Vocabulary = Mapping[str, tuple[str, str]]
"""For a tag, or for `parent/tag`: its attributes and its children that are read, each parted by spaces."""

_MOST_NAMED = 100
_ELEMENTS = msg("These elements of the file are not kept: {names}.")
_ATTRIBUTES = msg("These attributes of the file are not kept: {names}.")


@dataclass
class Unread:
    elements: dict[str, None] = field(default_factory=dict)
    attributes: dict[str, dict[str, None]] = field(default_factory=dict)
    """By their elements' tags."""

    def add(self, root: Node, vocabulary: Vocabulary) -> None:
        known = {key: (set(own.split()), set(inner.split())) for key, (own, inner) in vocabulary.items()}
        pending = [(root, "")]
        while pending:
            node, parent = pending.pop()
            attributes, children = known.get(f"{parent}/{node.tag}") or known.get(node.tag) or (set(), set())
            for key in node.attrib:
                if key not in attributes and not key.startswith(("xmlns", "xsi:")):
                    self.add_attribute(node.tag, key)
            for child in node.all():
                if child.tag not in children:
                    self.add_element(child)
            pending += [(child, node.tag) for child in reversed(node.all()) if child.tag in children]

    def add_element(self, node: Node) -> None:
        """What is inside it goes with it. Meshes are missed most, so they are named wherever they are."""
        self.elements |= dict.fromkeys([node.tag, *(mesh.tag for mesh in node.iter("mesh"))])

    def add_attribute(self, tag: str, attribute: str) -> None:
        self.attributes.setdefault(tag, {})[attribute] = None

    def notes(self) -> Iterator[Text]:
        elements = [f"<{tag}>" for tag in self.elements]
        attributes = [f"{tag} ({listed(own, _MOST_NAMED)})" for tag, own in self.attributes.items()]
        for names, note in ((elements, _ELEMENTS), (attributes, _ATTRIBUTES)):
            if names:
                yield note.format(names=listed(names, _MOST_NAMED))
