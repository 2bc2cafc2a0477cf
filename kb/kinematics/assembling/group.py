"""The equations of links that are put together at once."""

import cmath
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from kb.kinematics.assembling.shapes import Pose, Shape
from kb.numerics.arrays import Array


class Span(NamedTuple):
    """A slide's position, as the distance between a pin of each of its links."""

    pins: tuple[str, str]
    length: float


Position = float | Span
"""Of an input: its turn in radians from where its links' axes agree, or its travel along the guide."""


class Group:
    """Each link has four unknowns: its centre, and the cosine and sine of its turn.

    A place or a direction is a complex row that gives it from (1, unknowns), in sizes of the group. A hinge
    is then linear in them, and a slide or the unit length of a turn quadratic.
    """

    def __init__(
        self, shapes: Mapping[str, Shape], hung_on: Mapping[str, Pose], joints: Mapping[str, Sequence[str]]
    ) -> None:
        self._links = list(shapes)
        self._shapes = {**shapes, **{link: pose.shape for link, pose in hung_on.items()}}
        own = {link: [x.places[name] for name in joints if name in x.places] for link, x in shapes.items()}
        self._centres = {link: sum(places) / len(places) for link, places in own.items()}
        hung = [hung_on[links[0]].place(name) for name, links in joints.items() if links[0] in hung_on]
        self.origin = sum(hung) / max(len(hung), 1)
        arms = [place - self._centres[link] for link, places in own.items() for place in places]
        self.size = max(map(abs, [*arms, *(place - self.origin for place in hung)])) or 1.0
        rows = np.eye(1 + 4 * len(shapes))
        self._one, pairs = rows[0], rows[1::2] + 1j * rows[2::2]
        self._shifts, self._turns = (dict(zip(shapes, pairs[i::2], strict=True)) for i in (0, 1))
        self._linear: list[Array] = []
        unit = np.outer(self._one, self._one)
        self._forms = [np.outer(turn.conj(), turn).real - unit for turn in self._turns.values()]
        for link, pose in hung_on.items():
            self._centres[link], self._turns[link] = 0, pose.turn * self._one
            self._shifts[link] = (pose.shift - self.origin) / self.size * self._one

    def _place(self, link: str, joint: str) -> Array:
        arm = (self._shapes[link].places[joint] - self._centres[link]) / self.size
        return self._shifts[link] + arm * self._turns[link]

    def join(self, name: str, links: Sequence[str]) -> None:
        first, *others = links
        gaps = [self._place(other, name) - self._place(first, name) for other in others]
        if name not in self._shapes[first].guides:
            self._linear += gaps
            return
        guide, runner = (self._turns[link] * self._shapes[link].guides[name] for link in links)
        across = np.outer(guide.conj(), gaps[0]).imag
        self._linear.append(runner - guide)
        self._forms.append((across + across.T) / 2)

    def hold(self, name: str, links: Sequence[str], position: Position) -> None:
        """Lock a joint that is joined already, with the second of two links at a position on the first."""
        first, second = links
        if isinstance(position, Span):
            position = self._travel(name, links, position)
        if guide := self._shapes[first].guides.get(name):
            gap = self._place(second, name) - self._place(first, name)
            self._linear.append(gap - position / self.size * guide * self._turns[first])
        else:
            self._linear.append(self._turns[second] - cmath.rect(1, position) * self._turns[first])

    def _travel(self, slide: str, links: Sequence[str], span: Span) -> float:
        first, second = (self._shapes[link] for link in links)
        pins = span.pins if span.pins[0] in first.places else span.pins[::-1]
        start, end = (
            (shape.places[pin] - shape.places[slide]) / shape.guides[slide]
            for shape, pin in zip((first, second), pins, strict=True)
        )
        square = span.length**2 - (end - start).imag ** 2
        if square < 0:
            # The pins are farther apart across the guide: an equation that nothing meets.
            self._linear.append(self._one)
        return math.sqrt(max(square, 0)) - (end - start).real

    def equations(self) -> tuple[Array, Array]:
        linear = np.array(self._linear)
        return np.vstack([linear.real, linear.imag]), np.array(self._forms)

    def poses(self, x: Array) -> dict[str, Pose]:
        numbers, poses = (x[::2] + 1j * x[1::2]).tolist(), {}
        for link, centre, turn in zip(self._links, numbers[::2], numbers[1::2], strict=True):
            turn /= abs(turn)
            shift = self.origin + self.size * centre - turn * self._centres[link]
            poses[link] = Pose(self._shapes[link], turn, shift)
        return poses


def position_of(name: str, first: Pose, second: Pose) -> float:
    """Of a hinge or a slide between two links that are in place."""
    if name in first.shape.guides:
        return ((second.place(name) - first.place(name)) / first.guide(name)).real
    return cmath.phase(second.turn / first.turn)
