"""Reading GraphML, whether kb, networkx or an editor of graphs wrote it."""

from collections import Counter
from itertools import count
from typing import Any

from kb.errors import KbError, given_twice, quoted
from kb.formats import limits
from kb.formats.description import within
from kb.formats.graphml import REST
from kb.formats.json.reading import parse
from kb.formats.registry import Source
from kb.formats.table import records
from kb.formats.table.cell_values import Numbers
from kb.formats.table.records import Columns
from kb.formats.xml import Node
from kb.model import values
from kb.model.mechanism import Mechanism
from kb.text import Text, msg

_UNREAD = msg("These attributes were not read: {names}.")
_PLAIN_EDGE = "revolute"
_NUMBERS = Numbers({".", ","})


def read(source: Source) -> Mechanism:
    root = source.root
    graphs = root.all(".//graph")
    if len(graphs) != 1 or root.all(".//hyperedge"):
        raise KbError(msg("a GraphML file must hold one graph, without nested graphs or hyperedges."))
    [graph] = graphs
    attributes = _Attributes(root)
    settings = attributes.of(graph)
    nodes = {node.get("id", ""): attributes.of(node) for node in graph.all("node")}
    links = _link_names(nodes)
    joints, notes = _joints(graph.all("edge"), attributes, links)
    joined = {link for joint in joints.values() for link in joint["links"]}
    if loose := [link for link in links.values() if link not in joined]:
        raise KbError(msg("the link {name} is loose: no edge holds it.", name=quoted(loose[0])))
    with within(REST):
        rest = parse(settings.get(REST, "{}"))
        if not isinstance(rest, dict):
            raise KbError(msg("expected a JSON object."))
    description = rest | {"name": settings.get("name", source.name), "joints": joints}
    if "units" in settings:
        description["units"] = settings["units"]
    if ground := settings.get("ground") or _marked_ground(nodes):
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
    return Mechanism.from_dict(description).with_notes(*notes)


class _Attributes:
    def __init__(self, root: Node) -> None:
        keys = [key for key in root.all("key") if key.get("attr.name") or not key.get("yfiles.type")]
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
        given = {
            self._names[data.get("key")]: text
            for data in element.all("data")
            if data.get("key") in self._names and (text := (data.text or "").strip())
        }
        drawn = (part.text for part in element.iter() if part.tag in ("y:NodeLabel", "y:EdgeLabel"))
        label = "" if element.tag == "graph" else (next(drawn, None) or "").strip()
        return self._defaults[element.tag] | ({"label": label} if label else {}) | given


def _link_names(nodes: dict[str, dict[str, str]]) -> dict[str, str]:
    """Editors number their nodes and keep the names as labels."""
    labels = {key: given.get("name", given.get("label", key)) for key, given in nodes.items()}
    return labels if len(set(labels.values())) == len(labels) else {key: key for key in nodes}


def _marked_ground(nodes: dict[str, dict[str, str]]) -> str | None:
    marked = [
        key
        for key, given in nodes.items()
        if any(values.flag(given.get(word, "")) for word in ("ground", "is_ground", "fixed"))
    ]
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
    rows = [attributes.of(edge) for edge in edges]
    for row in rows:
        if "name" in row or "joint" in row:
            row.pop("label", None)
    titles = list(dict.fromkeys(title for row in rows for title in row))
    limits.check_table_size(len(rows), len(titles))
    columns = Columns.of(titles)
    columns.set_aside_foreign([[row.get(title) for title in titles] for row in rows])
    # An edge's weight or colour is no misspelling, so the columns are not checked as a table's are.
    unread = [title for title, key in zip(titles, columns.keys, strict=True) if not key]
    notes = [_UNREAD.format(names=", ".join(unread[:10]))] if unread else []
    ids = Counter(edge.get("id") for edge in edges)
    entries = []
    for edge, row in zip(edges, rows, strict=True):
        with within(edge.place):
            entry = columns.entry([row.get(title) for title in titles], _NUMBERS)
            ends = [links.get(end, end) for end in (edge.needed("source"), edge.needed("target"))]
        # Undirected graphs lose the order of an edge's ends, so `links` repeats them.
        entry["links"] = entry["links"] if set(entry.get("links", ())) >= set(ends) else ends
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
    is_hinge = known["type"] == joint["type"] == _PLAIN_EDGE and known.get("at") == joint.get("at")
    merged = list(dict.fromkeys(known["links"] + joint["links"]))
    if not is_hinge or not 2 < len(merged) < len(known["links"]) + len(joint["links"]):
        raise given_twice(name)
    known["links"] = merged
