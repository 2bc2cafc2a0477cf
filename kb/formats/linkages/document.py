"""The XML of Linkage, as its connectors, links and gear ratios."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from kb.errors import KbError, given_twice, quoted
from kb.formats.accounting import Account
from kb.formats.description import named_few, within
from kb.formats.linkages.drawing import GROUND, Names, check_count
from kb.formats.table.sheets import column_letters
from kb.formats.xml import Node, numbers, parse
from kb.model.values import MAX_NAME
from kb.text import Text, msg, printable
from kb.units import METRES_PER_UNIT

_DOTS_PER_INCH = 96
_DRAWING_LAYERS = range(1, 16)
_LOOKS = (
    "zoom", "xoffset", "yoffset", "viewlayers", "editlayers", "selected", "color", "linesize", "solid",
    "locked", "draw", "drawcircle", "alwaysmanual", "measurementelement", "sizeassize",
)  # fmt: skip
"""Attributes that only say how a thing is shown or edited."""
_UNSET = re.compile(r"|false|-?0\.?0*")
_VALUE = re.compile(r'="([^"]*+)"')
_BARE_SIGN = re.compile(r"&(?!#?\w+;)|<")


@dataclass(eq=False)
class Connector:
    name: str
    at: complex
    is_anchor: bool
    rpm: float | None
    """Of an input; positive is clockwise."""
    ends: list["Connector"] = field(default_factory=list)
    """Of the path of a sliding connector."""
    radius: float = 0.0
    """Of a curved path, whose centre is to the left on the way from its first end if this is positive."""


@dataclass(eq=False)
class Link:
    name: str
    connectors: list[Connector]
    is_gear: bool
    stroke: float | None
    """Of an actuator; negative if it pulls."""
    fastened_to: str | None = None
    """A link or the ground."""


class Ratio(NamedTuple):
    is_chain: bool
    wheels: tuple[Link, Link]
    sizes: tuple[float, float]
    place: Text


class Document:
    def __init__(self, text: str) -> None:
        # Linkage neither escapes a name nor always puts a space between attributes.
        root = parse(
            _VALUE.sub(lambda x: '="{}" '.format(_BARE_SIGN.sub(lambda s: f"&#{ord(s[0])};", x[1])), text)
        )
        self._root, self._account, self._unread = root, Account(root), dict[Node, dict[str, str]]()
        self.joint_names, self.link_names, self._drawn = Names(), Names(GROUND), 0
        self.units = "mm"
        for program in self._take(root, "program"):
            self.units = "in" if self._word(program, "units").lower().startswith("inch") else "mm"
            if re.fullmatch(r"1\.?0*", program.get("scalefactor", "")):
                self._word(program, "scalefactor")
        self._scale = METRES_PER_UNIT["in"] / METRES_PER_UNIT[self.units] / _DOTS_PER_INCH
        for selection in self._account.take(root, "selected"):
            self._account.take(selection, "connector", "link")
        self._connectors: dict[str, Connector] = {}
        self._links: dict[str, Link] = {}
        connectors = {node: self._connector(node) for node in self._of_mechanism("connector")}
        links = {node: self._link(node) for node in self._of_mechanism("Link", "link", "element")}
        self.connectors, self.links = list(connectors.values()), list(links.values())
        for node, connector in connectors.items():
            self._tie_connector(node, connector)
        for node, link in links.items():
            self._tie_link(node, link)
        self.ratios = [x for group in self._take(root, "ratios") for x in self._ratios(group)]

    def notes(self) -> Iterator[Text]:
        yield from self._account.notes()
        left = (item for given in self._unread.values() for item in given.items())
        if names := dict.fromkeys(quoted(key) for key, value in left if not _UNSET.fullmatch(value)):
            note = msg("These attributes were not read: {names}.")
            yield note.format(names=named_few(names))
        if self._drawn:
            yield msg("The drawing layer was not read; it has {n} element(s).", n=self._drawn)

    def _take(self, parent: Node, *tags: str) -> list[Node]:
        nodes = self._account.take(parent, *tags)
        check_count(len(nodes))
        for node in nodes:
            self._unread[node] = {key: value for key, value in node.items() if key not in _LOOKS}
        return nodes

    def _of_mechanism(self, *tags: str) -> Iterator[Node]:
        for node in self._take(self._root, *tags):
            if self._number(node, "layer") in _DRAWING_LAYERS:
                self._drawn += 1
                self._account.take(node, *(child.tag for child in node))
                del self._unread[node]
            else:
                yield node

    def _word(self, node: Node, attribute: str) -> str:
        return self._unread[node].pop(attribute, "").strip()

    def _flag(self, node: Node, attribute: str) -> bool:
        return self._word(node, attribute).lower() == "true"

    def _number(self, node: Node, attribute: str) -> float:
        with within(node.place):
            return numbers(self._word(node, attribute), (0.0,), attribute)[0]

    def _name(self, node: Node) -> str:
        return " ".join(printable(self._word(node, "name")).split())[: MAX_NAME // 2].strip()

    def _connector(self, node: Node) -> Connector:
        with within(node.place):
            for attribute in ("x", "y"):
                node.needed(attribute)
            if (key := node.needed("id")) in self._connectors:
                raise given_twice(key)
        name = self._name(node) or column_letters(abs(int(self._number(node, "id"))))
        self._word(node, "id")
        at = complex(self._number(node, "x"), self._number(node, "y")) * self._scale
        is_anchor, rpm = self._flag(node, "anchor"), self._number(node, "rpm")
        is_input = is_anchor and node.get("slider") != "true" and self._flag(node, "input")
        self._connectors[key] = Connector(
            self.joint_names.new(name), at, is_anchor, rpm if is_input else None
        )
        return self._connectors[key]

    def _members(self, node: Node, *tags: str) -> list[Connector]:
        """A connector of the drawing layer is counted there; one that the file lacks is named."""
        found = []
        for child in self._take(node, *tags):
            if connector := self._connectors.get(self._word(child, "id")):
                found.append(connector)
            elif child.tag != "fastenconnector":
                self._account.put_back(child)
        return list(dict.fromkeys(found))

    def _link(self, node: Node) -> Link:
        key, connectors = self._word(node, "id"), self._members(node, "connector")
        stroke = None
        if len(connectors) == 2 and self._flag(node, "actuator"):
            stroke = self._number(node, "throw") * self._scale * (-1 if self._number(node, "cpm") < 0 else 1)
        name = self.link_names.new(self._name(node) or f"link{printable(key)[:20]}")
        link = Link(name, connectors, bool(connectors) and self._flag(node, "gear"), stroke)
        # Old files give several links one number, and then it means the first.
        self._links.setdefault(key, link)
        return link

    def _tie_connector(self, node: Node, connector: Connector) -> None:
        for attribute in ("fasten", "fastenlink"):
            if (link := self._links.get(node.get(attribute, ""))) and link.stroke is None:
                self._word(node, attribute)
                link.connectors += [connector] * (connector not in link.connectors)
        if self._flag(node, "slider"):
            connector.ends = self._members(node, "slidelimit")
            connector.radius = self._number(node, "slideradius") * self._scale
            if len(connector.ends) != 2 or connector.ends[0].at == connector.ends[1].at:
                fault = msg("a sliding connector needs two ends apart.")
                raise KbError(fault).within(node.place)

    def _tie_link(self, node: Node, link: Link) -> None:
        if link.stroke is not None:
            return
        link.connectors = list(dict.fromkeys(link.connectors + self._members(node, "fastenconnector")))
        if (other := self._links.get(node.get("fastenlink", ""))) and other.stroke is None:
            link.fastened_to = other.name
            self._word(node, "fastenlink")
        elif (connector := self._connectors.get(node.get("fastenconnector", ""))) and connector.is_anchor:
            link.fastened_to = GROUND
            self._word(node, "fastenconnector")

    def _ratios(self, group: Node) -> Iterator[Ratio]:
        for node in self._take(group, "ratio"):
            members = self._take(node, "link")
            sizes = [self._number(member, "size") for member in members]
            wheels = [
                x for member in members if (x := self._links.get(self._word(member, "id"))) and x.is_gear
            ]
            kind = self._word(node, "type")
            if len(wheels) == len(sizes) == 2 and min(sizes) > 0 and kind in ("gears", "chain"):
                yield Ratio(kind == "chain", (wheels[0], wheels[1]), (sizes[0], sizes[1]), node.place)
            else:
                self._account.put_back(node)
