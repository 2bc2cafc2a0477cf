"""XML that knows its line numbers, expands no entity and fetches nothing.

Expat is used directly, without namespaces: real robot files use prefixes that they never declare.
"""

import re
from collections.abc import Iterable
from xml.etree import ElementTree
from xml.parsers import expat

from kb.errors import KbError, LimitError, quoted
from kb.formats import limits
from kb.formats.description import line_place
from kb.model import values
from kb.text import Text, join, msg, verbatim

# Simulators put up with `--` in a comment and with a comment before the declaration; expat does not.
_IGNORED = re.compile(r"<!\[CDATA\[.*?(?:\]\]>|\Z)|<!--.*?(?:-->|\Z)|<\?.*?(?:\?>|\Z)", re.S)
_CAUSES = {
    expat.errors.XML_ERROR_TAG_MISMATCH: msg("a closing tag does not match"),
    expat.errors.XML_ERROR_NO_ELEMENTS: msg("the file ends too early"),
    expat.errors.XML_ERROR_UNCLOSED_TOKEN: msg("the file ends too early"),
    expat.errors.XML_ERROR_DUPLICATE_ATTRIBUTE: msg("an attribute is given twice"),
    expat.errors.XML_ERROR_UNDEFINED_ENTITY: msg("an entity is not defined"),
}


class Node(ElementTree.Element):
    line = 0
    file = ""
    """The included file that it came from; empty in the main one."""

    def all(self, path: str = "*") -> list["Node"]:
        return [node for node in self.findall(path) if isinstance(node, Node)]

    def part(self, path: str) -> "Node":
        """The first such child, or an empty one, so that everything in it takes its default."""
        return next(iter(self.all(path)), Node(path))

    def word(self, path: str, default: str = "") -> str:
        """The text of a child, trimmed."""
        return (self.findtext(path) or "").strip() or default

    def needed(self, attribute: str) -> str:
        if not (value := self.get(attribute, "").strip()):
            raise KbError(msg("{key} is missing.", key=quoted(attribute)))
        return value

    def numbers(self, attribute: str, default: tuple[float, ...]) -> tuple[float, ...]:
        return numbers(self.get(attribute), default, attribute)

    def number(self, attribute: str, default: float) -> float:
        return self.numbers(attribute, (default,))[0]

    def inner_number(self, path: str, default: float) -> float:
        return numbers(self.word(path), (default,), path)[0]

    def add(self, tag: str, text: object = None, /, **attributes: object) -> "Node":
        child = Node(tag, {key: spelt(value) for key, value in attributes.items()})
        child.text = None if text is None else spelt(text)
        self.append(child)
        return child

    @property
    def place(self) -> Text:
        name = verbatim(" {name}").format(name=quoted(self.get("name"))) if self.get("name") else ""
        return join(", ", [*filter(None, [self.file]), line_place(self.line), join("", [self.tag, name])])


def numbers(text: str | None, default: tuple[float, ...], what: str) -> tuple[float, ...]:
    """As many numbers as the default has."""
    words = (text or "").split()
    if not words:
        return default
    try:
        # A comma may be a decimal sign or a separator, and simulators read it as neither.
        if len(words) != len(default) or "," in (text or ""):
            raise KbError(
                msg(
                    "expected {n} number(s) with decimal points, parted by spaces, not {value}.",
                    n=len(default),
                    value=quoted(" ".join(words)),
                )
            )
        return tuple(map(values.number, words))
    except KbError as error:
        raise error.within(what) from None


def parse(text: str, file: str = "") -> Node:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    builder = ElementTree.TreeBuilder(element_factory=Node)
    depth = count = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, count
        depth, count = depth + 1, count + 1
        if depth > limits.MAX_XML_NESTING:
            raise limits.too_deep(limits.MAX_XML_NESTING)
        if count > limits.MAX_XML_ELEMENTS:
            raise too_many_elements()
        vars(builder.start(tag, attributes)).update(line=parser.CurrentLineNumber, file=file)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag)

    def refuse_entity(name: str, *_: object) -> None:
        raise KbError(
            msg(
                "the file uses the entity {name}; entities are never expanded, so write its value out.",
                name=quoted(name),
            )
        ).within(line_place(parser.CurrentLineNumber))

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(_IGNORED.sub(_blanked, text), True)
    except expat.ExpatError as error:
        cause = _CAUSES.get(expat.ErrorString(error.code) or "", msg("a stray sign"))
        raise KbError(msg("this is not valid XML: {cause}.", cause=cause)).within(
            line_place(error.lineno)
        ) from None
    root = builder.close()
    assert isinstance(root, Node)
    return root


def too_many_elements() -> LimitError:
    return LimitError(msg("there are more XML elements than the limit of {n}.", n=limits.MAX_XML_ELEMENTS))


def _blanked(found: re.Match[str]) -> str:
    return found[0] if found[0].startswith("<![") else "\n" * found[0].count("\n")


def spelt(value: object) -> str:
    """A number in full, or several parted by spaces."""
    if isinstance(value, str):
        return value
    if isinstance(value, Iterable):
        return " ".join(map(spelt, value))
    return repr(float(value) + 0.0).removesuffix(".0") if isinstance(value, float) else str(value).lower()


def serialised(root: Node, indented: bool = True) -> bytes:
    if indented:
        ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="utf-8", xml_declaration=True) + b"\n"
