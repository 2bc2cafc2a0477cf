"""<replicate> written out: a <frame> for each copy, and a copy of all that refers to what it holds."""

from kb.errors import KbError
from kb.formats import limits, xml
from kb.formats.description import within
from kb.formats.mjcf.document import Document
from kb.formats.robots import poses
from kb.formats.xml import Node, spelt
from kb.text import msg

_REFERRING = ("tendon", "equality", "actuator")
"""Tendons come first, since the others may refer to them."""


def expand_replicas(document: Document) -> None:
    root = document.root
    room = limits.MAX_XML_ELEMENTS - sum(1 for _ in root.iter())
    for node in reversed(root.all(".//replicate")):  # The inner ones first.
        with within(node.place):
            count = node.number("count", 0)
            if count < 1 or count % 1:
                raise KbError(msg("`count` is a whole number from 1."))
            names = {(part.tag.removeprefix("free"), part.get("name", "")) for part in node.iter()}
            users = _users(root, names)
            room -= int(count) * sum(1 for each in (node, *(user for _, user in users)) for _ in each.iter())
            if room < 0:
                raise xml.too_many_elements()
            _expand(document, node, int(count), names, users)


def _users(root: Node, names: set[tuple[str, str]]) -> list[tuple[Node, Node]]:
    """The elements that refer to these, each with its section. Their own names are added."""
    users = []
    for tag in _REFERRING:
        for section in root.all(tag):
            for user in section.all():
                if any(_refers(key, value, names) for part in user.iter() for key, value in part.items()):
                    users.append((section, user))
                    names.add((tag, user.get("name", "")))
    return users


def _refers(attribute: str, value: str, names: set[tuple[str, str]]) -> bool:
    return bool(value) and (attribute.rstrip("12").removesuffix("inparent"), value) in names


def _expand(
    document: Document, node: Node, count: int, names: set[tuple[str, str]], users: list[tuple[Node, Node]]
) -> None:
    originals, angles = node.all(), node.numbers("euler", poses.ORIGIN)
    offset, place, frames = node.numbers("offset", poses.ORIGIN), poses.point(poses.pose()), []
    for section, user in users:
        section.remove(user)
    for index in range(count):
        suffix = node.get("sep", "") + str(index).zfill(len(str(count)))
        frame = Node("frame", pos=spelt(place.tolist()), euler=spelt([index * angle for angle in angles]))
        frame.extend(_copy(part, suffix, names) for part in originals)
        frames.append(frame)
        place = poses.point(document.pose(frame), offset)
        for section, user in users:
            section.append(_copy(user, suffix, names))
    node.tag, node[:] = "frame", frames
    node.attrib = {key: value for key, value in node.items() if key == "childclass"}


def _copy(original: Node, suffix: str, names: set[tuple[str, str]]) -> Node:
    pending = [(original, top := Node(original.tag))]
    while pending:
        source, copy = pending.pop()
        copy.line, copy.file = source.line, source.file
        for key, value in source.items():
            copy.set(
                key, value + suffix if value and (key == "name" or _refers(key, value, names)) else value
            )
        pending += [(child, copy.add(child.tag)) for child in source.all()]
    return top
