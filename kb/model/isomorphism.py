"""Whether two mechanisms have the same structure: links, types of joint, couplings and ground.

>>> def hinged(ground, link):
...     return {"ground": ground, "joints": {"A": {"type": "revolute", "links": [link, ground]}}}
>>> structure_key(hinged("frame", "arm")) == structure_key(hinged("0", "1"))
True
"""

import hashlib
from collections.abc import Mapping
from typing import Any

from kb.model.canonical import canonical_form


def structure_key(description: Mapping[str, Any]) -> str:
    """A hash of the canonical form of a mechanism's description; names, geometry and inputs play no part."""
    labels = {("link", description["ground"]): "ground"}
    edges = []
    # Joints are nodes too, so that a compound hinge has no first link.
    for name, joint in description["joints"].items():
        labels["joint", name] = f"joint {joint['type']}"
        for link in joint["links"]:
            labels.setdefault(("link", link), "link")
            edges.append((("joint", name), ("link", link)))
    for name, coupling in description.get("couplings", {}).items():
        labels["coupling", name] = "coupling"
        edges += [(("coupling", name), ("joint", joint)) for joint in coupling["joints"]]
    numbers = {node: number for number, node in enumerate(labels)}
    neighbours: list[list[int]] = [[] for _ in labels]
    for one, other in edges:
        neighbours[numbers[one]].append(numbers[other])
        neighbours[numbers[other]].append(numbers[one])
    form = canonical_form(list(labels.values()), neighbours)
    return hashlib.sha256(ascii(form).encode()).hexdigest()[:32]
