"""The looser joints that can stand in for a joint and still allow all that it did.

Each is modelled as points of one link that stay on planes of the other, which gives its constraints in any
pose. Only pairs that guide themselves are offered: any other has more freedoms than its code says.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations
from typing import NamedTuple

import numpy as np

from kb.geometry.screws import cross, perpendiculars, unit
from kb.loops.closure import Closure
from kb.model.joint import DEFAULT_AXIS, Joint
from kb.model.joints.types import joint_type, type_of
from kb.numerics.arrays import Array
from kb.structure.rationalize.cycle import spread_of
from kb.structure.rationalize.sites import Site

_NEIGHBOURS = 2
_DISTINCT = 1e-3


class Kind(NamedTuple):
    contact: str
    """`surface`, `line` or `point`; `cross` for two hinges and a cross between them."""
    seats: str
    """Each is a point (the origin o, or a unit along an axis) and the normal of its plane."""
    keys: dict[str, str]
    """Which axis each key of the joint is."""


KINDS = {
    "revolute": Kind("surface", "ox oy oz zx zy", {"axis": "z"}),
    "prismatic": Kind("surface", "ox oy zx zy xy", {"axis": "z"}),
    "cylindrical": Kind("surface", "ox oy zx zy", {"axis": "z"}),
    "spherical": Kind("surface", "ox oy oz", {}),
    "planar": Kind("surface", "oz xz yz", {"axis": "z"}),
    "universal": Kind("cross", "ox oy oz zx", {"axis": "x", "axis2": "z"}),
    "ШЖ4": Kind("line", "oy oz", {"axis": "x", "normal": "z"}),
    "ЦП4": Kind("line", "oz xz", {"axis": "x", "normal": "z"}),
    "ШП5": Kind("point", "oz", {"axis": "x", "normal": "z"}),
}
HIGHER = ("line", "point")


@dataclass(frozen=True, eq=False)
class Change:
    site: Site
    type: str
    frame: Array
    """Rows x, y and z, as drawn."""
    swapped: bool = False
    """The groove or the plane belongs to the joint's second link."""

    @property
    def is_crowning(self) -> bool:
        return joint_type(self.type).is_contact

    @property
    def contact(self) -> str:
        return "point" if self.is_crowning else KINDS[self.type].contact

    @cached_property
    def gain(self) -> int:
        """How many freedoms it adds."""
        return (
            6 - (1 if self.is_crowning else len(KINDS[self.type].seats.split())) - self.site.twists.shape[1]
        )

    def added_twists(self, poses: slice) -> Array:
        """In each pose, orthonormal twists that the new joint allows and the old one did not."""
        site = self.site
        if self.is_crowning:
            contact = site.contact[poses, None]
            speeds = site.twists[poses, :, 3:] + cross(site.twists[poses, :, :3], contact)
            normal = np.linalg.svd(speeds)[2][:, -1:]
            wrenches = np.concatenate([cross(contact, normal), normal], axis=-1)
        else:
            wrenches = _seated(self.type, self.frame[None], site.displacements[poses], self.swapped)[0][0]
        return np.linalg.svd(np.concatenate([wrenches, site.twists[poses]], axis=1))[2][:, -self.gain :]


def _seated(kind: str, frames: Array, displacements: Array, swapped: bool) -> tuple[Array, Array]:
    """For each frame and displacement: the wrench of each seat, and how far its point has left its plane."""
    axes = np.concatenate([frames, np.zeros((len(frames), 1, 3))], axis=1)[:, None]
    seats = KINDS[kind].seats.split()
    points, normals = (axes[:, :, ["xyzo".index(seat[i]) for seat in seats]] for i in (0, 1))
    carried = points @ displacements[:, :3, :3].mT + displacements[:, None, :3, 3]
    if swapped:
        normals = normals @ displacements[:, :3, :3].mT
    moments = cross(points if swapped else carried, normals)
    wrenches = np.concatenate([moments, np.broadcast_to(normals, moments.shape)], axis=-1)
    return wrenches, ((carried - points) * normals).sum(axis=-1)


def changes_at(closure: Closure, site: Site, kinds: Collection[str], may_swap: bool) -> Iterator[Change]:
    """Each different joint of these kinds, with its axes along directions that the links themselves have."""
    joint = closure.mechanism.joints[site.edge.joint]
    if type_of(joint).is_contact:
        if not joint.crowned and "ШП5" in kinds:
            yield Change(site, joint.type, np.eye(3))
        return
    frames = _frames(closure, site)
    for kind in kinds:
        if len(KINDS[kind].seats.split()) + site.twists.shape[1] >= 6:
            continue
        seen = set()
        for swapped in (False, True) if may_swap and KINDS[kind].contact in HIGHER else (False,):
            wrenches, gaps = _seated(kind, frames, site.samples, swapped)
            fits = np.abs(gaps).max(axis=(1, 2)) < 1e-9
            spaces = np.linalg.qr(wrenches[fits].mT)[0]
            for frame, space in zip(frames[fits], (spaces @ spaces.mT).round(4) + 0.0, strict=True):
                if space.tobytes() not in seen:
                    seen.add(space.tobytes())
                    yield Change(site, kind, frame, swapped)


def _own_directions(closure: Closure, site: Site) -> list[Array]:
    """The axes of a joint that are its own, not the file's coordinate axes."""
    joint = closure.mechanism.joints[site.edge.joint]
    if not type_of(joint).directions:
        return []
    normal = joint.normal or (DEFAULT_AXIS if type_of(joint).is_slot else None)
    return [unit(direction) for direction in (joint.axis, joint.axis2, normal) if direction]


def _hints(closure: Closure, site: Site) -> list[Array]:
    """Towards the nearest joints of both links, and along those joints' axes."""
    joints = closure.mechanism.joints
    at, lines, axes = np.array(joints[site.edge.joint].at), [], []
    spread = spread_of(closure, closure.edges)

    def distance(joint: Joint) -> float:
        return round(float(np.linalg.norm(np.array(joint.at) - at)) / spread, 6)

    for link in (site.edge.second, site.edge.first):
        near = [j for name, j in sorted(joints.items()) if link in j.links and name != site.edge.joint]
        for joint in sorted(near, key=distance)[:_NEIGHBOURS]:
            if distance(joint):
                lines.append(unit(np.array(joint.at) - at))
            if type_of(joint).directions:
                axes.append(unit(joint.axis))
    return lines + axes


def _frames(closure: Closure, site: Site) -> Array:
    """Right-handed frames, each with one axis along a direction of the joint or a hint."""
    own, hints = _own_directions(closure, site), _hints(closure, site)
    triads = []
    for leader in own + hints or [np.eye(3)[2]]:
        others = [cross(leader, other) for other in own + hints]
        others = [unit(other) for other in others if np.linalg.norm(other) > _DISTINCT] or [
            perpendiculars(leader)[0]
        ]
        is_own = any(leader is direction for direction in own)
        triads += [(leader, other, cross(leader, other)) for other in (others if is_own else others[:1])]
    orders = np.array([order[:2] for order in permutations(range(3))])
    x, z = np.moveaxis(np.array(triads)[:, orders].reshape(-1, 2, 3), 1, 0)
    return np.stack([x, cross(z, x), z], axis=1)
