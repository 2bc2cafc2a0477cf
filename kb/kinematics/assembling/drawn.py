"""The other assemblies of a planar linkage that is drawn with coordinates."""

from collections.abc import Iterator, Mapping

import numpy as np

from kb.kinematics.assembling.figures import places_by_link
from kb.kinematics.assembling.group import position_of
from kb.kinematics.assembling.quadrics import SAME
from kb.kinematics.assembling.search import Search, held_joints
from kb.kinematics.assembling.shapes import Pose, Shape, marks
from kb.loops.closure import Closure
from kb.loops.plane import Plane
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array


class Drawing:
    """Of an exact mechanism whose every joint has at most one freedom in its `plane`."""

    def __init__(self, mechanism: Mechanism, plane: Plane) -> None:
        self._closure = closure = Closure(mechanism)
        flat = plane.axes[0] + 1j * plane.axes[1]
        places = {name: complex(flat @ at) for name, at in mechanism.given_places().items()}
        names, welds = places_by_link(mechanism), [name for name, n in plane.freedoms.items() if not n]
        guides: dict[str, complex] = {}
        self._rates: dict[str, Array] = {}
        """Of each joint's coordinates, for a radian or a unit of travel in the plane."""
        for name in mechanism.joints.keys() - welds:
            twists = closure.chains[closure.edge(name)].twists @ plane.rows.T
            # The twists are about the origin, where a far joint's slide would outweigh its tilt.
            rates = np.linalg.svd(twists[:, 3:] / (closure.extent + np.linalg.norm(closure.origin), 1, 1))[0][
                :, -1
            ]
            turn, velocity = rates @ twists[:, 0], complex(*rates @ twists[:, 1:3])
            if abs(turn) > SAME:
                places[name], self._rates[name] = 1j * velocity / turn, rates / turn
            else:
                guides[name], self._rates[name] = velocity / abs(velocity), rates / abs(velocity)
        for name in guides:
            # As from lengths, a guide between moving links points from the first's pin to the second's.
            links = mechanism.joints[name].links
            start, end = (next((places[x] for x in names[link] if x not in guides), 0j) for link in links)
            if mechanism.ground not in links and ((end - start) / guides[name]).real < 0:
                guides[name], self._rates[name] = -guides[name], -self._rates[name]
        self._shapes = {
            link: Shape({x: places[x] for x in own}, {x: guides[x] for x in own if x in guides})
            for link, own in names.items()
        }
        self._scale = (complex(flat @ closure.origin), closure.extent, guides)
        shapes = {link: [shape] for link, shape in self._shapes.items()}
        self._search = Search(mechanism, shapes, held_joints(mechanism, (), welds), welds)
        self.is_countable = True
        """False once the search has missed the drawn assembly: special lengths let one of its groups move."""

    def assemblies(self) -> Iterator[Mapping[str, Pose]]:
        """With the inputs as drawn: the drawn one, and then the others."""
        yield (drawn := {link: Pose(shape) for link, shape in self._shapes.items()})
        self.is_countable = False
        own = marks(drawn.values(), *self._scale)
        for poses, _ in self._search.solutions({}):
            if np.abs(marks(map(poses.__getitem__, drawn), *self._scale) - own).max() > SAME:
                yield poses
            else:
                self.is_countable = True

    def drawn(self, poses: Mapping[str, Pose]) -> Mechanism:
        closure = self._closure
        q = np.zeros(closure.size)
        for edge, columns in closure.columns.items():
            if edge.joint in self._rates:
                q[columns] = self._rates[edge.joint] * position_of(
                    edge.joint, poses[edge.first], poses[edge.second]
                )
        return closure.moved(q)
