"""The sheet on which a scheme is being drawn: its scale, its view, and what has been drawn so far."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from kb.drawing.scheme_shapes import Shape, across, comb, direction, norm, placed
from kb.geometry.screws import cross
from kb.model.joint import Joint
from kb.model.joints.chain import ScrewChain
from kb.model.joints.record import JointType
from kb.model.joints.types import type_of
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array

_SYMBOLS_ACROSS = 56


class Sheet:
    def __init__(
        self,
        mechanism: Mechanism,
        normal: Array | None,
        poses: Mapping[str, Array] | None = None,
        chains: Mapping[str, ScrewChain] | None = None,
    ) -> None:
        self.mechanism = mechanism
        self.ground = mechanism.ground
        self.poses = poses
        self.chains = chains or {}
        """The motion of each joint; none if the geometry is faulty."""
        self.outlines = {
            name: profile.outline()
            for name, chain in self.chains.items()
            if chain.screws and (profile := chain.screws[0].profile)
        }
        """Of the cams that have a table or a law."""
        self.flat = normal is not None
        self.at = {name: np.array(joint.at) for name, joint in mechanism.joints.items()}
        self.joints_of: dict[str, list[str]] = defaultdict(list)
        for name, joint in mechanism.joints.items():
            for link in joint.links:
                self.joints_of[link].append(name)
        places = np.array([*self.at.values(), *(point.at for point in mechanism.points.values())])
        self.view = _oblique_view(mechanism, places) if normal is None else _plane_view(normal)
        self.right, self.up, self.towards = self.view
        self.middle = places.mean(axis=0)
        self.size = self._size(places)
        self.unit = self.size / max(_SYMBOLS_ACROSS, 9 * len(self.at) ** 0.6)
        """The radius of a hinge's circle; every symbol is measured in it."""
        self.shapes: list[Shape] = []
        self.anchors: dict[str, list[Array]] = defaultdict(list)
        """The places that each link's body must reach."""
        self.blocks: dict[str, str] = {}
        """Of each sliding joint, the link that is drawn as the block."""
        self.wheels: set[tuple[object, ...]] = set()
        self.shaped: set[str] = set()
        """Links whose body a symbol has already drawn."""

    def _size(self, places: Array) -> float:
        corners, extent = [places, *self.outlines.values()], norm(np.ptp(places, axis=0))
        for name, joint in self.mechanism.joints.items():
            is_whole = type_of(joint).symbol == "gear"
            for centre in joint.centres or ():
                # A cam's gentle curve is drawn only near its contact.
                if centre != "flat" and (is_whole or norm(self.at[name] - centre) < extent / 2):
                    reach = norm(self.at[name] - centre) * (self.right + self.up)
                    corners.append(np.array([centre + reach, centre - reach]))
        seen = np.vstack(corners) @ self.view[: 2 if self.flat else 3].T
        size = norm(np.ptp(seen, axis=0))
        return size if size > 1e-9 * norm(self.middle) else max(norm(self.middle), 1.0)

    def draw(
        self, link: str, style: str, points: ArrayLike, closed: bool = False, joint: str | None = None
    ) -> None:
        self.shapes.append(Shape(link, style, np.asarray(points, dtype=float), closed, joint))

    def kind(self, joint: str) -> JointType:
        return type_of(self.mechanism.joints[joint])

    def axis(self, joint: Joint) -> Array:
        return direction(joint.axis)

    def beside(self, along: Array) -> Array:
        """The direction across a line that shows best, pointing down or to the right."""
        side = across(along, cross(self.towards, along))
        return side if side @ (0.5 * self.right - self.up) > 0 else -side

    def others(self, link: str, joint: str) -> list[Array]:
        """Where a link's other joints are; a few, since the ground of a large linkage has thousands."""
        return [self.at[name] for name in self.joints_of[link][:12] if name != joint]

    def travel(self, point: Array, carrier: str, seen_from: str, along: Array) -> tuple[float, float] | None:
        """How far a point of one link runs along a line of another, if the motion is known."""
        if self.poses is None:
            return None
        still = np.eye(4)[None]
        relative = np.linalg.inv(self.poses.get(seen_from, still)) @ self.poses.get(carrier, still)
        run = (relative[:, :3, :3] @ point + relative[:, :3, 3] - point) @ along
        return float(run.min(initial=0)), float(run.max(initial=0))

    def hatch(self, start: Array, end: Array, side: Array) -> None:
        self.draw(self.ground, "ground", comb(start, end, side * self.unit * 0.9))

    def stand(self, name: str, at: Array) -> None:
        """A fixed support under a joint, or over it where its links hang down."""
        down = -self.up if self.flat else np.array([0.0, 0.0, -1.0])
        leaving = [
            direction(self.at[other] - at, (0, 0, 0))
            for link in self.mechanism.joints[name].links
            if link != self.ground
            for other in self.joints_of[link][:12]
            if not self.kind(other).is_contact
        ]
        sides = (down, -down, -self.right, self.right)
        away = next((side for side in sides if all(side @ way < 0.75 for way in leaving)), down)
        wide = direction(cross(self.towards, away))
        wide, away = wide * self.unit, away * self.unit
        self.draw(self.ground, "ground", placed(at, wide, away, [(-1.6, 3), (0, 0), (1.6, 3)]), joint=name)
        self.hatch(at + 3 * away - 2.5 * wide, at + 3 * away + 2.5 * wide, direction(away))


def _plane_view(normal: Array) -> Array:
    """The xy plane as usual; any other with z up."""
    up = across(normal, (0, 1, 0) if abs(normal[2]) > 0.7 else (0, 0, 1))
    right = cross(up, normal)
    sign = 1.0 if right @ (1, 0.5, 0.25) > 0 else -1.0
    return np.array([sign * right, up, sign * normal])


def _oblique_view(mechanism: Mechanism, places: Array) -> Array:
    """Of some views from above, the one in which the joints hide each other least and no axis is end-on."""
    axes = np.array([direction(joint.axis) for joint in list(mechanism.joints.values())[:40]])
    first, second = np.triu_indices(min(len(places), 40), 1)
    gaps = places[first] - places[second]
    lengths = np.linalg.norm(gaps, axis=1)
    gaps = gaps[lengths > 0] / lengths[lengths > 0, None]
    hidden: list[float] = []
    views = []
    for turn in np.radians([-62, -72, -50, -35, -115, -130, -20]):
        for rise in np.radians([24, 36]):
            towards = np.array([np.cos(turn) * np.cos(rise), np.sin(turn) * np.cos(rise), np.sin(rise)])
            up = across(towards, (0, 0, 1))
            views.append(np.array([cross(up, towards), up, towards]))
            hidden.append(np.sum((np.vstack([gaps, axes]) @ towards) ** 16) + 0.02 * len(hidden))
    return views[int(np.argmin(hidden))]
