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
    balances, polar, kept = _balances(closure, cycle.poses, signs, units, count)
    poses, before = cycle.poses[kept], _without_gaps(cycle.before, kept)
    in_loops = balances[..., : 6 * len(signs)].reshape(len(poses), count, len(signs), 6)
    links = dict(zip(closure.links, np.moveaxis(closure.link_poses(poses), 1, 0), strict=True))
    edges = list(dict.fromkeys(edge for loop in closure.loops for edge, _ in loop))
    places = {edge: np.array(closure.mechanism.joints[edge.joint].at) for edge in edges}
    blocks = []
    for edge in edges:
        moment, force = np.split(signs[:, place[edge]] @ in_loops, 2, axis=-1)
        first = links[edge.first]
        arm = (rigid.carry_point(first, places[edge]) - closure.origin) / length
        blocks += [(moment - cross(arm[:, None], force)) @ first[:, :3, :3], force @ first[:, :3, :3]]
    rows = np.linalg.qr(np.concatenate([*blocks, balances[..., 6 * len(signs) :]], axis=-1).mT)[0].mT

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
    turned = polar.mT @ polar[before]
    flips = np.linalg.eigvalsh(turned + turned.mT).min(initial=0) < -1
    overlaps = rows @ rows[before].mT
    return Stresses(sites, rows[0, :, 6 * len(edges) :], before, overlaps, bool(flips))


def _balances(
    closure: Closure, poses: Array, signs: Array, units: Array, count: int
) -> tuple[Array, Array, np.ndarray]:
    """A wrench for each loop and a force for each coupling that do no work in any joint.

    With them come the orthogonal factor of the loops' Jacobian, which flips across a singular pose, and
    which poses are kept.
    """
    owners = np.repeat(np.arange(len(closure.edges)), [len(columns) for columns in closure.columns.values()])
    twists = twist_about(closure.twists(poses), closure.origin) * units * closure.scale[:, None]
    loops = (signs[:, None, owners] * twists.mT[:, None]).reshape(len(poses), 6 * len(signs), closure.size)
    ties = closure.jacobian(poses[0])[6 * len(signs) :] * closure.scale
    matrix = np.concatenate([loops, np.broadcast_to(ties, (len(poses), *ties.shape))], axis=1)
    vectors, values, rates = np.linalg.svd(matrix)
    values = np.pad(values, ((0, 0), (1, closure.rows)), constant_values=((0, 0), (1, 0)))
    firm, slack = values[:, closure.rows - count], values[:, closure.rows - count + 1]
    kept = firm > _CLEAR_GAP * np.maximum(slack, 1e-7)
    kept[0] = True
    polar = vectors[kept, :, :-count] @ rates[kept, : closure.rows - count]
    return vectors[kept, :, -count:].mT, polar, kept


def _without_gaps(before: list[int], kept: np.ndarray) -> list[int]:
    """Each pose that is kept follows the last kept one on its path."""
    nearest, number = list(range(len(before))), np.cumsum(kept) - 1
    for i, earlier in enumerate(before):
        if not kept[i]:
            nearest[i] = nearest[earlier]
    return [int(number[nearest[earlier]]) for earlier, is_kept in zip(before, kept, strict=True) if is_kept]
