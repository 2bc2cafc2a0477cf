"""The self-stresses of a mechanism, as the wrenches that they put through each joint along the cycle.

A self-stress is a set of reactions in balance with no load; there is one for each redundant constraint. All
that belongs to a joint is given in its first link, about its `at`, with lengths in units of a loop's size.
"""

from dataclasses import dataclass

import numpy as np

from kb.geometry import rigid
from kb.geometry.screws import cross, twist_about
from kb.loops.closure import Closure
from kb.model.topology import Edge
from kb.numerics.arrays import Array
from kb.structure.rationalize.cycle import Cycle, spread_of

_CLEAR_GAP = 30


@dataclass(frozen=True)
class Site:
    """A joint of a loop. The first axis of each array runs over the poses."""

    edge: Edge
    displacements: Array
    """Of the second link."""
    samples: Array
    """A few displacements of the joint alone, with all its freedoms used."""
    twists: Array
    contact: Array
    """Where the links of a cam or a gear touch."""
    wrenches: Array
    """A row for each self-stress."""


@dataclass(frozen=True)
class Stresses:
    sites: list[Site]
    """Those of the loops nearest the ground come first."""
    in_couplings: Array
    """In the first pose: what each self-stress puts through each coupling, in the order of their names."""
    before: list[int]
    overlaps: Array
    """For each pose, its self-stresses in terms of those of the pose before."""
    has_change_point: bool
    """The mechanism itself passes a singular pose, as a parallelogram does when it folds flat."""

    @property
    def count(self) -> int:
        return self.overlaps.shape[1]


def find_stresses(closure: Closure, cycle: Cycle, count: int) -> Stresses:
    """`count` orthonormal self-stresses in each pose. Poses that have more are singular, and are left out."""
    spreads = [spread_of(closure, (edge for edge, _ in loop)) for loop in closure.loops]
    length = float(np.median(spreads or closure.extent))
    units = np.repeat([1, 1 / length], 3)
    signs = np.zeros((len(closure.loops), len(closure.edges)))
    place = {edge: i for i, edge in enumerate(closure.edges)}
    for row, loop in zip(signs, closure.loops, strict=True):
        row[[place[edge] for edge, _ in loop]] = [sign for _, sign in loop]
    balances, kept, flips = _balances(closure, cycle, signs, units, count)
    poses, before = cycle.poses[kept], _without_gaps(cycle.before, kept)
    links = dict(zip(closure.links, np.moveaxis(closure.link_poses(poses), 1, 0), strict=True))
    edges = list(dict.fromkeys(edge for loop in closure.loops for edge, _ in loop))
    places = {edge: np.array(closure.mechanism.joints[edge.joint].at) for edge in edges}
    in_loops = balances[..., : 6 * len(signs)].reshape(len(poses), count, len(signs), 6)
    rows = np.empty((len(poses), count, 6 * len(edges) + len(closure.ties)))
    rows[..., 6 * len(edges) :] = balances[..., 6 * len(signs) :]
    for i, edge in enumerate(edges):
        moment, force = np.split(signs[:, place[edge]] @ in_loops, 2, axis=-1)
        first = links[edge.first]
        arm = (rigid.carry_point(first, places[edge]) - closure.origin) / length
        rows[..., 6 * i : 6 * i + 3] = (moment - cross(arm[:, None], force)) @ first[:, :3, :3]
        rows[..., 6 * i + 3 : 6 * i + 6] = force @ first[:, :3, :3]
    for pose in rows:
        pose[:] = np.linalg.qr(pose.T)[0].T

    def local(displacements: Array, at: Array) -> Array:
        centred = rigid.translation(-at) @ displacements @ rigid.translation(at)
        centred[..., :3, 3] /= length
        return centred

    anyhow = np.random.default_rng(0).uniform(0.4, 0.9, (2, closure.size)) * closure.scale * [[1], [-1]]
    moved, samples = closure.joint_displacements(poses), closure.joint_displacements(anyhow)
    twists, contacts = closure.own_twists(poses), closure.contact_poses(poses)
    sites = []
    for i, (edge, at) in enumerate(places.items()):
        own = twist_about(twists[closure.columns[edge]], at).swapaxes(0, 1) * units
        sites.append(
            Site(
                edge,
                local(moved[place[edge]], at),
                local(samples[place[edge]], at),
                own / np.linalg.norm(own, axis=-1, keepdims=True),
                local(rigid.inverse(links[edge.first]) @ contacts[edge], at)[:, :3, 3],
                rows[..., 6 * i : 6 * i + 6],
            )
        )
    overlaps = np.array([own @ rows[earlier].T for own, earlier in zip(rows, before, strict=True)])
    return Stresses(sites, rows[0, :, 6 * len(edges) :], before, overlaps, flips)


def _balances(
    closure: Closure, cycle: Cycle, signs: Array, units: Array, count: int
) -> tuple[Array, np.ndarray, bool]:
    """A wrench for each loop and a force for each coupling that do no work in any joint.

    With them come which poses are kept, and whether a singular pose is passed: the orthogonal factor of the
    loops' Jacobian flips there. Poses are taken one by one, since all their factors would fill the memory.
    """
    owners = np.repeat(np.arange(len(closure.edges)), [len(columns) for columns in closure.columns.values()])
    twists = twist_about(closure.twists(cycle.poses), closure.origin) * units * closure.scale[:, None]
    ties = closure.jacobian(cycle.poses[0])[6 * len(signs) :] * closure.scale
    balances, kept, flips, rank = [], [], False, closure.rows - count
    first = last = None
    for own, earlier in zip(twists, cycle.before, strict=True):
        loops = (signs[:, None, owners] * own.T).reshape(6 * len(signs), closure.size)
        vectors, values, rates = np.linalg.svd(np.vstack([loops, ties]))
        firm, slack = np.concatenate([[1], values, np.zeros(closure.rows)])[rank : rank + 2]
        kept.append(first is None or firm > _CLEAR_GAP * max(slack, 1e-7))
        last = last if earlier else first
        if kept[-1]:
            balances.append(vectors[:, rank:].T.copy())
            polar = vectors[:, :rank] @ rates[:rank]
            turned = polar.T @ (polar if last is None else last)
            flips |= bool(np.linalg.eigvalsh(turned + turned.T).min(initial=0) < -1)
            first, last = polar if first is None else first, polar
    return np.array(balances), np.array(kept), flips


def _without_gaps(before: list[int], kept: np.ndarray) -> list[int]:
    """Each pose that is kept follows the last kept one on its path."""
    nearest, number = list(range(len(before))), np.cumsum(kept) - 1
    for i, earlier in enumerate(before):
        if not kept[i]:
            nearest[i] = nearest[earlier]
    return [int(number[nearest[earlier]]) for earlier, is_kept in zip(before, kept, strict=True) if is_kept]
