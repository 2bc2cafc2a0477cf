"""Passing a flat pose that rounded geometry just misses.

There the curves of closed poses veer off instead of crossing, and a gap of 0.0001 spoils the velocities for
many degrees. So the loops are left open by just as much as makes the curves cross again.
"""

from contextlib import suppress
from copy import copy

import numpy as np

from kb.kinematics.spatial.continuation import Follower
from kb.kinematics.spatial.route import Route
from kb.kinematics.spatial.tracking import Track
from kb.kinematics.trajectory import StuckError
from kb.numerics.arrays import Array
from kb.numerics.jets import Jet
from kb.numerics.quintics import Spline
from kb.numerics.rank import count_significant

_SINGULAR = 0.003
_FELT = 0.7
"""How far along the sweep the rounding of a flat pose is felt."""


def opened_route(rough: Route, slack: float, ends: tuple[float, float]) -> Route | None:
    """The same route with its loops opened; None unless it passes the same flat poses."""
    special = np.array([event.sweep for event in (*rough.change_points, rough.lower, rough.upper) if event])
    clear = max(rough.nodes, key=lambda node: np.abs(special - node.sweep).min())
    with suppress(StuckError):
        wider = Route(Follower(rough.track, slack), clear, (ends[0] - _FELT, ends[1] + _FELT))
        track = copy(rough.track)
        track.openings = _openings(rough.track, max(wider.flat_poses, rough.flat_poses, key=len))
        if start := (follower := Follower(track, slack)).node_near(clear.q, clear.tangent):
            route = Route(follower, start, ends)
            passed = np.array([flat.sweep for flat in route.change_points])
            if all((np.abs(passed - flat.sweep) < _FELT / 10).any() for flat in rough.change_points):
                return route
    return None


def _openings(track: Track, flat_poses: Array) -> Spline:
    """By the sweep: the residual that each flat pose needs, passing smoothly into that of the next."""
    poses = np.array([_crossing(track, q) for q in flat_poses])
    sweeps, rows = np.unique(track.sweep(poses), return_index=True)
    gaps = track.equations(poses[rows])[0]
    gaps = np.vstack([gaps, gaps[-1]])
    return Spline(np.append(sweeps, sweeps[-1] + 1), Jet(gaps, 0 * gaps, 0 * gaps))


def _crossing(track: Track, q: Array) -> Array:
    """The pose nearby where the equations lose rank: the saddle of the gap that no motion closes."""
    for _ in range(4):
        residual, rows = track.equations(q)
        left, values, right = np.linalg.svd(rows)
        rank = min(count_significant(values, _SINGULAR), len(right) - 2)
        ways, stresses = right[rank:], left[:, rank:]
        sums, differences = ways[:, None] + ways, ways[:, None] - ways
        poses = np.broadcast_to(q, (*sums.shape[:2], len(q)))
        bends = (track.bending(poses, sums) - track.bending(poses, differences)) @ stresses / 4
        slopes = ways @ rows.T @ stresses
        shift = np.linalg.lstsq(bends.reshape(len(ways), -1).T, -slopes.ravel())[0]
        q = track.moved(q, shift @ ways - (residual @ left[:, :rank] / values[:rank]) @ right[:rank])
    return q
