"""The pitch geometry of two wheels: cylinders, cones, a rack, or a worm and its wheel."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from kb.errors import KbError
from kb.geometry import rigid
from kb.geometry.screws import cross, unit
from kb.model.joints.contacts import ALIGNED, SAME, Bearing, across, sine
from kb.numerics.arrays import Array
from kb.text import msg


class Wheels(NamedTuple):
    """Each is the bearing that it turns or slides on. A ratio is the second's motion over the first's."""

    first: Bearing
    second: Bearing

    @property
    def rack(self) -> Bearing | None:
        return next((wheel for wheel in self if wheel.centre is None), None)

    @property
    def axis(self) -> Array:
        """Of the first that turns."""
        return next(wheel.direction for wheel in self if wheel.centre is not None)

    @property
    def is_parallel(self) -> bool:
        """Both move in one plane."""
        if self.rack is not None:
            return bool(abs(self.rack.direction @ self.axis) < ALIGNED)
        return sine(self.first.direction, self.second.direction) < ALIGNED

    @property
    def is_spur(self) -> bool:
        """Two `centres` and one `axis` describe them."""
        return self.rack is not None or self.is_parallel

    @property
    def centres(self) -> list[Array]:
        """Of those that turn."""
        return [wheel.centre for wheel in self if wheel.centre is not None]

    @property
    def between(self) -> Array:
        """From the first centre to the second."""
        first, second = self.centres
        return second - first

    def radii(self, at: Array) -> list[float]:
        return [np.inf if x.centre is None else float(np.linalg.norm(x.velocity(at))) for x in self]

    def apex(self, at: Array) -> Array | None:
        """Where the axes of two bevel wheels meet, as nearly as a sketch shows."""
        if self.is_spur:
            return None
        square = cross(self.first.direction, self.second.direction)
        if abs(self.between @ unit(square)) > ALIGNED * min(self.radii(at)):
            return None
        along = cross(self.between, self.second.direction) @ square / (square @ square)
        return self.centres[0] + along * self.first.direction

    def ratio(self, at: Array, normal: Array) -> float:
        """At which both flanks move alike along their normal."""
        return float(self.first.velocity(at) @ normal / (self.second.velocity(at) @ normal))

    def apart(self, at: Array) -> Array:
        """The normal of the pitch surfaces, from the first wheel into the second."""
        if self.rack is not None:
            normal = cross(self.axis, self.rack.direction)
            normal = normal if sine(self.axis, self.rack.direction) > ALIGNED else self._outward(at)
        elif self.is_parallel:
            normal = across(self.between, self.axis)
        elif (apex := self.apex(at)) is not None:
            normal = cross(at - apex, self.first.velocity(at))
        elif sine(*(velocities := [wheel.velocity(at) for wheel in self])) > ALIGNED:
            normal = cross(*velocities)
        else:
            normal = across(self._outward(at), unit(velocities[0]))
        return unit(normal) * (1 if normal @ self._outward(at) >= 0 else -1)

    def _outward(self, at: Array) -> Array:
        """Along the radius of the smaller wheel, which cannot be a ring."""
        side = int(np.argmin(self.radii(at)))
        return cross(self[side].velocity(at), self[side].direction) * (-1 if side else 1)

    def seated(self, at: Array, tangent: Array, ratio: float) -> tuple[Array, Array]:
        """The pitch point and the teeth's normal along the pitch surfaces, changed to give this ratio.

        Cylinders and cones keep the slope of their teeth, and a worm keeps its pitch point.
        """
        apart = self.apart(at)
        if self.is_parallel:
            moved = self.on_cylinders(ratio)
        elif (apex := self.apex(at)) is not None:
            line = unit(self.first.direction - ratio * self.second.direction)
            moved = apex + line * np.linalg.norm(at - apex) * np.sign(line @ (at - apex))
        else:
            slope = unit(cross(apart, self.first.velocity(at) - ratio * self.second.velocity(at)))
            return at, slope * (1 if slope @ tangent >= 0 else -1)
        return moved, unit(across(tangent, self.apart(moved)))

    def on_cylinders(self, ratio: float) -> Array:
        """The pitch point of wheels in one plane."""
        first, second = self
        if self.rack is not None:
            travel = 1 / ratio if self.rack is first else ratio
            return self.centres[0] + travel * unit(cross(self.rack.direction, self.axis))
        turns = ratio * np.sign(first.direction @ second.direction)
        if abs(turns - 1) < SAME:
            raise KbError(msg("a ring needs more `teeth` than the wheel inside it."))
        return self.centres[0] + self.between * turns / (turns - 1)

    def right_handed(self, at: Array, ratio: float) -> Array:
        """The normal of a right-hand worm that gives a ratio of this size.

        Turning anticlockwise about its axis, it pushes its wheel's teeth backwards along it.
        """
        is_first = self.first.centre is not None and (self.second.centre is None or ratio <= 1)
        worm, wheel = self if is_first else self[::-1]
        sense = -1 if wheel.velocity(at) @ worm.direction > 0 else 1
        return self.seated(at, worm.direction, sense * ratio)[1]

    def carried(self, first: Array, second: Array, at: Array) -> "Wheels":
        """By these poses, with their centres level with `at`."""
        wheels = (
            replace(
                wheel,
                direction=rigid.carry_direction(pose, wheel.direction),
                centre=None if wheel.centre is None else rigid.carry_point(pose, wheel.centre),
            ).beside(at)
            for wheel, pose in zip(self, (first, second), strict=True)
        )
        return Wheels(*wheels)
