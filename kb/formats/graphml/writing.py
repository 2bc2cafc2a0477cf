"""Writing GraphML."""

from typing import Any

from kb.formats.description import Written, as_typed
from kb.formats.graphml import REST
from kb.formats.json.writing import dump
from kb.formats.table import cell_values
from kb.formats.table.joint_rows import to_rows
from kb.formats.xml import Node, serialised
from kb.model.mechanism import Mechanism

_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_KINDS = {str: "string", bool: "boolean", float: "double", int: "double"}


def write(mechanism: Mechanism) -> Written:
    root = Node("graphml", xmlns=_NAMESPACE)
    graph = Node("graph", edgedefault="undirected")
    keys: dict[tuple[str, str], Node] = {}

    def describe(element: Node, data: dict[str, Any]) -> None:
        for name, value in data.items():
            if value is not None:
                key = f"{element.tag}_{name}"
                if (element.tag, name) not in keys:
                    declared = {"for": element.tag, "attr.name": name, "attr.type": _KINDS[type(value)]}
                    keys[element.tag, name] = root.add("key", id=key, **declared)
                element.add("data", value, key=key)

    rest = as_typed(mechanism)
    head = {key: rest.pop(key) for key in ("name", "units", "ground")}
    del rest["joints"]
    describe(graph, head | {REST: dump(rest) if rest else None})
    for link in mechanism.links:
        describe(graph.add("node", id=link), {"ground": link == mechanism.ground})
    for row, joint in zip(to_rows(mechanism), mechanism.joints.values(), strict=True):
        data = {"name": row.pop("joint"), "links": cell_values.names_cell(joint.links)}
        data |= {key: value for key, value in row.items() if "link" not in key}
        for other in joint.links[1:]:
            describe(graph.add("edge", source=joint.links[0], target=other), data)
    root.append(graph)
    return Written(serialised(root))
