"""Which chain a mechanism is built on."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, combinations, product
from math import prod
from typing import NamedTuple

from kb.atlas.identity import identify
from kb.atlas.names import inversion_id
from kb.loops.plane import find_plane
from kb.model.joints.types import type_of
from kb.model.mechanism import Mechanism
from kb.model.topology import merged, welded_bodies
from kb.structure.general_geometry import reads_as_planar

MAX_SPLITTINGS = 256

Hinge = tuple[str, str]


class Place(NamedTuple):
    chain: str
    inversion: str


def recognise(mechanism: Mechanism) -> Place | None:
    """For a planar mechanism of simple hinges and sliders whose graph is a chain or a Baranov truss.

    Links that are fixed to each other count as one. A compound hinge could stand for several chains, and the
    count of mobility behind the atlas does not hold for wedges, so neither has a chain.
    """
    return None if compound_hinges(mechanism) else next(iter(places_when_split(mechanism)), None)


def compound_hinges(mechanism: Mechanism) -> list[str]:
    return [name for name, bodies in _joined_bodies(mechanism).items() if len(bodies) > 2]


def places_when_split(mechanism: Mechanism) -> list[Place]:
    """For each way of drawing compound hinges apart into simple ones; none past `MAX_SPLITTINGS` ways."""
    joints, ground = _joined_bodies(mechanism), welded_bodies(mechanism)[mechanism.ground]
    ways = prod(len(bodies) ** (len(bodies) - 2) for bodies in joints.values())  # Cayley's count of trees
    if mechanism.couplings or ways > MAX_SPLITTINGS:
        return []
    places = set()
    for trees in product(*map(_trees, joints.values())):
        if identity := identify(chain.from_iterable(trees)):
            chain_id = identity.chain.id
            places.add(Place(chain_id, inversion_id(chain_id, identity.orbit[ground])))
    return sorted(places) if places and _is_linkage(mechanism, list(joints)) else []


def _joined_bodies(mechanism: Mechanism) -> dict[str, list[str]]:
    """For each joint that is not inside one welded body."""
    body = welded_bodies(mechanism)
    joined = {name: sorted({body[link] for link in joint.links}) for name, joint in mechanism.joints.items()}
    return {name: bodies for name, bodies in sorted(joined.items()) if len(bodies) > 1}


def _trees(bodies: Sequence[str]) -> Iterator[Iterable[Hinge]]:
    for hinges in combinations(combinations(bodies, 2), len(bodies) - 1):
        if len(set(merged(bodies, hinges).values())) == 1:
            yield hinges


def _is_linkage(mechanism: Mechanism, joints: Sequence[str]) -> bool:
    kinds = [type_of(mechanism.joints[name]) for name in joints]
    if kinds and all(kind.is_slide for kind in kinds):
        return False
    if not mechanism.has_geometry:
        return reads_as_planar(mechanism) and all(kind.dof == 1 for kind in kinds)
    plane = find_plane(mechanism)
    return plane is not None and all(plane.freedoms[name] == 1 for name in joints)
