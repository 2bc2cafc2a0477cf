"""Any mechanism, by continuation of its loop closure: spatial ones, higher groups, cams and gears."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

import numpy as np

from kb.errors import LimitError
from kb.kinematics.drive import Drive
from kb.kinematics.inputs import free_motions, idle_freedoms, input_fault, link_twists, rank_tolerance
from kb.kinematics.spatial.continuation import Follower, Node
from kb.kinematics.spatial.poses import SpatialPoses
from kb.kinematics.spatial.rounding import opened_route
from kb.kinematics.spatial.route import Route
from kb.kinematics.spatial.tracking import Guide, Idle, Track
from kb.kinematics.trajectory import StuckError, listed
from kb.loops.closure import Closure
from kb.loops.plane import TOLERANCE, Plane
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array
from kb.numerics.jets import Jet
from kb.numerics.rank import count_significant
from kb.structure.mobility import Mobility, find_mobility
from kb.text import Text

MAX_FREEDOMS = 400
_EXACT = 1e-7
_OFF_THE_POSE = 0.02

_IDLE = Text(
    "No input fixes the idle motion of {links} about or along their own axes; it is taken to be at rest.",
    "Входы не задают местную подвижность звеньев {links} вокруг или вдоль их осей; принято, что она не "
    "используется.",
)
_ROUNDED = Text(
    "The geometry is read as the special one that it rounds: its loops close to within {gap:.1g} of its "
    "size.",
    "Геометрия принята за округлённую особую: контуры замыкаются с точностью {gap:.1g} габарита.",
)
_ROUGH = Text(
    "Rounding makes the links {links} miss their flat pose, so velocities and accelerations near it are "
    "unreliable. Give exact [lengths].",
    "Из-за округления звенья {links} не попадают в особое положение, поэтому скорости и ускорения вблизи "
    "него ненадёжны. Задайте точные длины в [lengths].",
)


def check_size(freedoms: int) -> None:
    if freedoms > MAX_FREEDOMS:
        raise LimitError(
            "The joints have {count} freedoms, and the limit is {limit}. Only a planar mechanism's dyads do "
            "not count.",
            "Сумма подвижностей пар — {count}, а предел — {limit}. Не в счёт лишь диады плоского механизма.",
            count=freedoms,
            limit=MAX_FREEDOMS,
        )


def follow_loops(mechanism: Mechanism, plane: Plane | None, drive: Drive | None) -> "FollowedLoops":
    """Raises `KbError` unless the driven joints fix the motion."""
    check_size((closure := Closure(mechanism)).size)
    if drive:
        with suppress(StuckError):
            return FollowedLoops(closure, plane, drive, TOLERANCE, TOLERANCE / 2)
    raise input_fault(closure, TOLERANCE)


class FollowedLoops:
    def __init__(
        self,
        closure: Closure,
        plane: Plane | None,
        drive: Drive,
        tolerance: float,
        rounding: float,
        guide: Guide | None = None,
        ends: tuple[float, float] | None = None,
    ) -> None:
        """With `ends`, it is followed to both; otherwise as far as the drive asks. Raises `StuckError`."""
        self.closure, self._plane, self._drive, self._tolerance = closure, plane, drive, tolerance
        self.rows_at_once = max(8, min(1000, 1_000_000 // ((closure.rows + 6) * closure.size)))
        self._guide = guide
        self._inputs = [closure.coordinate(each.joint) for each in drive.inputs]
        self._inputs += guide.columns if guide else []
        idle = idle_freedoms(closure, tolerance)
        self._idle_count = sum(each.count for each in idle)
        # A loop's gap is counted in its radius, and the errors of its links add up.
        start = self._start(max(3 * rounding, _EXACT))
        if start is None:
            raise StuckError
        follower, node = start
        ends = ends or (-1e-3 * (node.sweep != 0), drive.search)
        route = Route(follower, node, ends)
        # A shaky structure gives way a little within the slack.
        is_shaky = route.upper and follower.worst_gap > 1e-9 and not self._inputs_suffice
        if is_shaky or route.nodes[-1].sweep - route.nodes[0].sweep < 1e-3 * min(drive.span, 1):
            raise StuckError
        self.notes = (
            [_IDLE.format(links=listed(link for each in idle for link in each.links))] if idle else []
        )
        if follower.worst_gap > 1e-6:
            self.notes.append(_ROUNDED.format(gap=follower.worst_gap))
        if route.change_points and follower.worst_gap > (_EXACT / 100 if rounding else _EXACT):
            if opened := opened_route(route, follower.slack, ends):
                route = opened
            elif follower.worst_gap > _EXACT:
                self.notes.append(
                    _ROUGH.format(links=listed(x for flat in route.change_points for x in flat.links))
                )
        self._route, self.lower, self.upper, self.change_points = (
            route,
            route.lower,
            route.upper,
            route.change_points,
        )

    @cached_property
    def _mobility(self) -> Mobility:
        return find_mobility(self.closure, self._tolerance)

    @property
    def _inputs_suffice(self) -> bool:
        return self._mobility.finite == self._idle_count + len(self._inputs)

    def _start(self, rounding: float) -> tuple[Follower, Node] | None:
        """The drawn pose if it is regular; otherwise the calmest branch next to it."""
        drawn = self.closure.drawn
        if start := self._start_at(drawn, _EXACT, rounding):
            return start
        if not self._inputs_suffice:
            return None
        loosely = rank_tolerance(self.closure, drawn, self._mobility.first_order)
        open_by = max(self._tolerance, *(part.slack for part in self._mobility.parts), 0.0)
        for exact, slack in ((True, rounding), (False, max(5 * open_by, rounding))):
            starts = []
            for q in (drawn, *self._poses_nearby(loosely, slack)):
                ranks = _EXACT if exact else rank_tolerance(self.closure, q, self._mobility.finite)
                if (q is not drawn or self._mobility.finite == self._mobility.first_order) and (
                    start := self._start_at(q, ranks, slack)
                ):
                    starts.append(start)
            if starts:
                return min(starts, key=lambda start: round(float(np.linalg.norm(start[1].bend)), 4))
        return None

    def _poses_nearby(self, tolerance: float, slack: float) -> Iterator[Array]:
        closure = self.closure
        loose = free_motions(closure, closure.drawn, self._inputs, tolerance)
        if len(loose) == self._idle_count:
            return
        nudges = np.random.default_rng(0).normal(0, 0.1, (12, len(loose))) @ loose * closure.scale
        ways = np.repeat([_OFF_THE_POSE, -_OFF_THE_POSE], 6)
        held = np.outer(ways, [each.gain for each in self._drive.inputs])
        nudges[:, self._inputs] = np.hstack([held, self._guide.at(ways).value]) if self._guide else held
        poses, gaps = closure.close(closure.advance(np.zeros_like(nudges), nudges), self._inputs)
        yield from poses[(gaps < min(slack, 2e-5)) & (np.abs(poses / closure.scale).max(axis=1) < 1)]

    def _start_at(self, q: Array, tolerance: float, slack: float) -> tuple[Follower, Node] | None:
        idle = free_motions(self.closure, q, self._inputs, tolerance)
        all_motions = free_motions(self.closure, q, [], tolerance)
        if len(idle) != self._idle_count or len(all_motions) != len(idle) + len(self._inputs):
            return None
        follower = Follower(Track(self.closure, self._drive, self._at_rest(q, idle), self._guide), slack)
        heading = np.linalg.svd(
            np.vstack([(rows := follower.track.equations(q)[1]), np.zeros(rows.shape[1])])
        )[2][-1]
        node = follower.node_near(q, heading * np.sign(heading[-1]))
        return (follower, node) if node else None

    def _at_rest(self, q: Array, idle: Array) -> Idle:
        if not len(idle):
            return Idle()
        omegas = link_twists(self.closure, q, idle)[..., :3]
        mixes, sizes, _ = np.linalg.svd(omegas.reshape(len(idle), -1))
        count = count_significant(sizes, 1e-3)
        spins = np.einsum("mk,mli,lij->klj", mixes[:, :count], omegas, self.closure.link_poses(q)[:, :3, :3])
        about_normal = (
            self._plane is not None and np.abs(np.cross(spins, self._plane.normal)).max(initial=0) < 1e-6
        )
        return Idle(spins, mixes[:, count:].T @ idle / self.closure.scale, bool(about_normal))

    def poses(self, sweep: Array, given: Jet | None = None) -> SpatialPoses:
        """`given` has the exact values of the guide's coordinates."""
        blocks = [slice(i, i + self.rows_at_once) for i in range(0, len(sweep), self.rows_at_once)]
        solved = [
            self._route.solved(sweep[rows], given and Jet(*(x[rows] for x in given))) for rows in blocks
        ]
        return SpatialPoses(self.closure, *map(np.concatenate, zip(*solved, strict=True)))
