"""Reading GraphML, whether kb, networkx or an editor of graphs wrote it."""

from collections import Counter
from collections.abc import Iterator
from itertools import count
from typing import Any

from kb.errors import KbError, given_twice, quoted
from kb.formats import limits
from kb.formats.accounting import Account
from kb.formats.description import assumed_unit, named_few, within
from kb.formats.graphml import REST
from kb.formats.json.reading import parse
from kb.formats.registry import Source
from kb.formats.table import records
from kb.formats.table.cell_values import Numbers
from kb.formats.table.headings import SETTINGS
from kb.formats.table.records import Columns
from kb.formats.xml import Node
from kb.model import values
from kb.model.mechanism import Mechanism
from kb.text import Text, msg, printable

_PLAIN_EDGE = "revolute"
_NUMBERS = Numbers(decimal_signs={".", ","})


def read(source: Source) -> Mechanism:
    root = source.root
    graphs = root.all(".//graph")
    if len(graphs) != 1 or root.all(".//hyperedge"):
        raise KbError(msg("a GraphML file must hold one graph, without nested graphs or hyperedges."))
    [graph], account = graphs, Account(root)
    account.take(root, "graph")
    attributes = _Attributes(root, account)
    settings = attributes.of(graph)
    nodes: dict[str, dict[str, str]] = {}
    for node in account.take(graph, "node"):
        if node.get("id", "") in nodes:
            raise given_twice(node.get("id", "")).within(node.place)
        nodes[node.get("id", "")] = attributes.of(node)
    links = _link_names(nodes)
    joints, notes = _joints(account.take(graph, "edge"), attributes, links)
    joined = {link for joint in joints.values() for link in joint["links"]}
    if loose := [link for link in links.values() if link not in joined]:
        raise KbError(msg("the link {name} is loose: no edge holds it.", name=quoted(loose[0])))
    with within(REST):
        rest = parse(settings.pop(REST, "{}"))
        if not isinstance(rest, dict):
            raise KbError(msg("expected a JSON object."))
        for key in rest.keys() & {"joints", *settings}:
            raise given_twice(key)
    description = {"name": settings.pop("name", source.name)} | rest | {"joints": joints}
    if "units" in settings:
        description["units"] = settings.pop("units")
    named = settings.pop("ground", None) or description.get("ground")
    if ground := _marked_ground(nodes, links, values.name(named) if named else None):
        description["ground"] = links.get(ground, ground)
    elif joints:
        first = next(iter(links.values() or joined))
        description["ground"], note = records.obvious_ground(sorted(joined)) or (
            first,
            records.ground_note(first),
        )
        notes.append(note)
    else:
        raise KbError(msg("the graph has no edges."))
    mechanism = Mechanism.from_dict(description)
    unit = [] if "units" in description else assumed_unit(mechanism)
    return mechanism.with_notes(*account.notes(), *attributes.notes(), *notes, *unit)


class _Attributes:
    """An element's are given as a table, from which the reader removes those that it uses."""

    def __init__(self, root: Node, account: Account) -> None:
        self._account, self._given = account, list[dict[str, str]]()
        keys = account.take(root, "key")
        for key in keys:
            account.take(key, "default")
        keys = [key for key in keys if key.get("attr.name") or not key.get("yfiles.type")]
        self._names = {key.get("id"): key.get("attr.name", key.get("id", "")).strip().lower() for key in keys}
        self._defaults = {
            tag: {
                self._names[key.get("id")]: key.word("default")
                for key in keys
                if key.get("for", "all") in (tag, "all") and key.word("default")
            }
            for tag in ("graph", "node", "edge")
        }

    def of(self, element: Node) -> dict[str, str]:
        given = {}
        for data in self._account.take(element, "data"):
            name, text = self._names.get(data.get("key")), (data.text or "").strip()
            if text and (name is None or name in given):
                self._account.put_back(data)
            elif text and name:
                given[name] = text
        drawn = (part.text for part in element.iter() if part.tag in ("y:NodeLabel", "y:EdgeLabel"))
        label = "" if element.tag == "graph" else (next(drawn, None) or "").strip()
        self._given.append(self._defaults[element.tag] | ({"label": label} if label else {}) | given)
        return self._given[-1]

    def notes(self) -> Iterator[Text]:
        if left := dict.fromkeys(name for given in self._given for name in given):
            yield msg("These attributes were not read: {names}.", names=named_few(map(printable, left)))


def _link_names(nodes: dict[str, dict[str, str]]) -> dict[str, str]:
    """Editors number their nodes and keep the names as labels."""
    labels = {key: given.get("name", given.get("label", key)) for key, given in nodes.items()}
    if len(set(labels.values())) < len(labels):
        return {key: key for key in nodes}
    for given in nodes.values():
        given.pop("name" if "name" in given else "label", None)
    return labels


def _marked_ground(nodes: dict[str, dict[str, str]], links: dict[str, str], named: str | None) -> str | None:
    """The graph may name it, and a node may be marked."""
    marked = [named] if named else []
    for key, given in nodes.items():
        flags = [values.flag(given.pop(word, "")) for word in ("ground", "is_ground", "fixed")]
        if any(flags) and named not in (key, links[key]):
            marked.append(key)
    if len(marked) > 1:
        raise KbError(
            msg(
                "both {first} and {second} are marked as the ground.",
                first=quoted(marked[0]),
                second=quoted(marked[1]),
            )
        )
    return marked[0] if marked else None


def _joints(
    edges: list[Node], attributes: _Attributes, links: dict[str, str]
) -> tuple[dict[str, dict[str, Any]], list[Text]]:
    given = [attributes.of(edge) for edge in edges]
    rows = [
        {key: x for key, x in row.items() if key != "label" or not row.keys() & {"name", "joint"}}
        for row in given
    ]
    titles = list(dict.fromkeys(title for row in rows for title in row))
    limits.check_table_size(len(rows), len(titles))
    columns = Columns.of(titles)
    columns.set_aside_foreign([[row.get(title) for title in titles] for row in rows])
    # An edge's weight or colour is no misspelling, so the columns are not checked as a table's are.
    keys = dict(zip(titles, columns.keys, strict=True))
    read = {
        title for title, key in keys.items() if key not in (None, "comment", "number", *SETTINGS.values())
    }
    notes = list[Text]()
    ids = Counter(edge.get("id") for edge in edges)
    entries = []
    for edge, row, unread in zip(edges, rows, given, strict=True):
        with within(edge.place):
            entry = columns.entry([row.get(title) for title in titles], _NUMBERS)
            ends = [links.get(end, end) for end in (edge.needed("source"), edge.needed("target"))]
        # Undirected graphs lose the order of an edge's ends, so `links` repeats them.
        are_its_ends = set(entry.get("links", ())) >= set(ends)
        entry["links"] = entry["links"] if are_its_ends else ends
        for title in read & row.keys():
            if are_its_ends or "link" not in str(keys[title]):
                del unread[title]
        own_id = edge.get("id", "") if ids[edge.get("id")] == 1 else ""
        entries.append((edge, entry.get("joint") or ("" if own_id.isdigit() else own_id), entry))
    taken = {name for _, name, _ in entries}
    spare = (name for n in count(1) if (name := f"J{n}") not in taken)
    joints: dict[str, dict[str, Any]] = {}
    for edge, name, entry in entries:
        with within(edge.place):
            _add(joints, name or next(spare), {"type": _PLAIN_EDGE} | records.as_joint(entry))
    if any("type" not in entry for _, _, entry in entries):
        notes.append(msg("Edges without a `type` were read as revolute."))
    return joints, notes


def _add(joints: dict[str, dict[str, Any]], name: str, joint: dict[str, Any]) -> None:
    """Edges of one name that share a link are one compound hinge."""
    known = joints.setdefault(name, joint)
    if known is joint:
        return
    is_alike = all(known[key] == joint[key] for key in known.keys() & joint.keys() - {"links", "driven"})
    is_hinge = known["type"] == _PLAIN_EDGE and is_alike
    merged = list(dict.fromkeys(known["links"] + joint["links"]))
    if not is_hinge or not 2 < len(merged) < len(known["links"]) + len(joint["links"]):
        raise given_twice(name)
    if joint.get("driven") and not known.get("driven"):  # A compound hinge drives its first two links.
        known["driven"], merged = True, list(dict.fromkeys(joint["links"] + merged))
    known |= joint | known | {"links": merged}
