"""The joints' reactions and the inputs' efforts, from the equilibrium of every link (kinetostatics).

The wrenches that balance the links are one such set plus any wrench carried round each loop. Those are fixed
by every freedom that is not driven doing no work. What that leaves open is undetermined, and gets its least
value. A line of contact is evenly loaded wherever equilibrium lets it be, and teeth only push.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kb.dynamics.contact_lines import ContactLine
from kb.dynamics.loads import actions
from kb.errors import LimitError
from kb.geometry.screws import cross, twist_about
from kb.kinematics.motion import Motion
from kb.kinematics.trajectory import Poses, listed, stacked
from kb.model.joints.cams import CamChain
from kb.model.joints.contacts import ContactChain
from kb.model.joints.freedoms import joint_chains
from kb.model.joints.types import type_of
from kb.model.topology import Edge, edges_of
from kb.numerics.arrays import Array
from kb.numerics.rank import null_space, rank, span
from kb.text import Text, join, msg
from kb.units import METRES_PER_UNIT

Rows = NDArray[np.intp]

MAX_PAIRS = 400
_MOST_FLANK_CHANGES = 4
"""One is enough, unless a wheel floats on the teeth of others."""
_SMALL = 1e-6
_OPEN = 1e-3
"""The share of a self-stress that a reaction must bear to count as undetermined."""
_ON_A_FLAT = 2e-5
_BESIDE = 1e-3 * np.array([-2.0, -1.0, 1.0, 2.0])
_TO_THE_MIDDLE = np.array([-1.0, 4.0, 4.0, -1.0]) / 6

_UNDETERMINED = msg(
    "Redundant constraints leave the reactions of the joints {names} undetermined: they depend on the links' "
    "stiffness and fit. The least that balance the loads are given. The efforts do not depend on this."
)
_UNBOUNDED = msg(
    "The reactions of the joints {names} grow without bound towards a dead point, so their peaks depend "
    "on how near a step comes to it."
)
_UNBALANCED = msg("The loads act on an idle freedom, which nothing holds; that part of them is left out.")


@dataclass(frozen=True)
class Balance:
    wrenches: Array
    """(step, edge, 6): the first link's moment about the joint and force on the second, less the drive's."""
    efforts: Array
    """(step, input)."""
    work: Array
    """(step, 2): the sum of all the work for a unit of the sweep, and the sum of its sizes."""


class Statics:
    def __init__(self, motion: Motion, rate: float) -> None:
        mechanism = motion.mechanism
        self.motion, self._rate, self.edges = motion, rate, edges_of(mechanism)
        if len(self.edges) > MAX_PAIRS:
            raise LimitError(
                msg(
                    "Forces are found for at most {limit} joints. Leave out [bodies] and [loads] to get the "
                    "motion.",
                    limit=MAX_PAIRS,
                )
            )
        self._metres = METRES_PER_UNIT[mechanism.units] * motion.size
        self._centre = np.array([joint.at for joint in mechanism.joints.values()]).mean(axis=0)
        self._links = {link: i for i, link in enumerate(mechanism.links)}
        incidence = np.zeros((len(self._links), len(self.edges)))
        for i, edge in enumerate(self.edges):
            incidence[[self._links[edge.first], self._links[edge.second]], i] = -1, 1
        self._spread, self._loops = np.linalg.pinv(incidence[1:]), null_space(incidence[1:])
        self._is_balanced = True
        poses = motion.trajectory.poses(motion.samples(3))
        self._basis = self._components(self._applied(poses, 3)[0])
        self._survey(poses, 3)

    def _components(self, applied: Array) -> Array:
        """Three for a planar mechanism whose loads lie in its plane; otherwise all six."""
        plane, joints = self.motion.plane, self.motion.mechanism.joints.values()
        if plane and plane.holds(self.motion.mechanism) and not any(joint.crowned for joint in joints):
            x, y, normal = plane.axes
            basis = np.array([[*normal, 0, 0, 0], [0, 0, 0, *x], [0, 0, 0, *y]])
            if np.abs(applied @ basis.T @ basis - applied).max() <= 1e-3 * np.abs(applied).max():
                return basis
        return np.eye(6)

    def _survey(self, poses: Poses, count: int) -> None:
        """Which freedoms give an equation, and which reactions these leave open."""
        mechanism, by_edge = self.motion.mechanism, poses.twists()
        self._owners = np.repeat(np.arange(len(self.edges)), [by_edge[edge].shape[1] for edge in self.edges])
        starts = np.searchsorted(self._owners, range(len(self.edges))).tolist()
        chains = joint_chains(mechanism)
        self._lines = [
            ContactLine(chain, i, starts[i])
            for i, edge in enumerate(self.edges)
            if isinstance(chain := chains[edge.joint], ContactChain)
        ]
        freedoms = len(self._owners)
        self._owners = np.append(self._owners, np.array([line.edge for line in self._lines], int))
        twists = self._with_tilts(self._twists(poses), self._places(poses, count))
        sizes = np.linalg.norm(twists, axis=-1).max(axis=0)
        in_plane = np.linalg.norm(twists @ self._basis.T, axis=-1).max(axis=0) > 0.01 * sizes
        first = {edge.joint: i for edge, i in zip(self.edges, starts, strict=True) if self._is_main(edge)}
        self._driven = [first[each.joint] + each.index for each in self.motion.drive.inputs]
        self._rows = np.setdiff1d(np.flatnonzero(in_plane[:freedoms]), self._driven)
        self._sizes = sizes[:, None]
        self._ties = np.zeros((len(sizes), len(mechanism.couplings)))
        for k, coupling in enumerate(mechanism.couplings.values()):
            self._ties[[first[name] for name in coupling.terms], k] = list(coupling.terms.values())
        self._ties /= np.abs(self._ties / sizes[:, None]).max(axis=0)
        self._powered = np.union1d(self._driven, np.flatnonzero(self._ties.any(axis=1)))
        if self._lines and len(self._basis) == 6:
            self._rows = np.append(self._rows, self._open_tilts(twists[:1], np.arange(freedoms, len(sizes))))
        matrices = self._matrix(twists, self._rows)
        self._is_determined = all(rank(m, _SMALL) == m.shape[0] == m.shape[1] for m in matrices)
        self.rows_at_once = max(4, 1_000_000 // (matrices[0].size + 6 * len(self.edges)))
        stresses = [
            np.abs(_about(self._round_loops(null_space(matrix, _SMALL)), places)).max(axis=0, initial=0)
            for matrix, places in zip(matrices, self._places(poses, count), strict=True)
        ]
        self.undetermined = {
            edge: open_parts
            for edge, stress in zip(self.edges, np.max(stresses, axis=0), strict=True)
            if (open_parts := [suffix for suffix, i in self.components(edge).items() if stress[i] > _OPEN])
        }
        """For each edge that has any, the suffixes of the columns that statics cannot fix."""

    def _open_tilts(self, twists: Array, tilts: Rows) -> Rows:
        """Those whose moment equilibrium leaves open. Each is set to zero, as if it were a freedom."""
        stresses = null_space(self._matrix(twists, self._rows)[0], _SMALL)
        taken, fixed = [], np.zeros((0, len(stresses)))
        for tilt, moments in zip(tilts, self._matrix(twists, tilts)[0] @ stresses.T, strict=True):
            if (size := np.linalg.norm(new := moments - fixed @ moments @ fixed)) > _OPEN:
                taken.append(tilt)
                fixed = np.vstack([fixed, new / size])
        return np.array(taken, int)

    def _with_tilts(self, twists: Array, places: Array) -> Array:
        tilts = (line.tilt(twists, places[:, line.edge])[:, None] for line in self._lines)
        return np.concatenate([twists, *tilts], axis=1)

    def _is_main(self, edge: Edge) -> bool:
        return edge.second == self.motion.mechanism.joints[edge.joint].links[1]

    def _twists(self, poses: Poses) -> Array:
        """(step, freedom, 6), about the centre and with lengths in sizes of the mechanism."""
        by_edge = poses.twists()
        twists = twist_about(np.concatenate([by_edge[edge] for edge in self.edges], axis=1), self._centre)
        return twists / np.repeat([1.0, self.motion.size], 3)

    def _places(self, poses: Poses, count: int) -> Array:
        places = np.stack([stacked(poses.joint(edge.joint), count)[0] for edge in self.edges], axis=1)
        return (places - self._centre) / self.motion.size

    def _matrix(self, twists: Array, rows: Rows) -> Array:
        """(step, equation, unknown). The unknowns are the loops' wrenches, then the couplings' forces."""
        seen, through = twists[:, rows] @ self._basis.T, self._loops.T[self._owners[rows]]
        loops = (through[:, :, None] * seen[:, :, None, :]).reshape(
            len(twists), len(rows), len(self._loops) * len(self._basis)
        )
        ties = np.broadcast_to(-self._ties[rows], (len(twists), *self._ties[rows].shape))
        return np.concatenate([loops, ties], axis=-1) / self._sizes[rows]

    def _round_loops(self, unknowns: Array) -> Array:
        shape = (len(unknowns), len(self._loops), len(self._basis))
        return self._loops.T @ unknowns[:, : shape[1] * shape[2]].reshape(shape) @ self._basis

    def _applied(self, poses: Poses, count: int) -> tuple[Array, Array]:
        wrenches, work = np.zeros((count, len(self._links), 6)), np.zeros((count, 2))
        for action in actions(self.motion, poses, count, self._rate):
            arm = (action.place - self._centre) / self.motion.size
            moment = cross(arm, action.force) + action.torque / self._metres
            wrenches[:, self._links[action.link]] += np.concatenate([moment, action.force], axis=1)
            work += np.stack([action.work, np.abs(action.work)], axis=1)
        return wrenches[:, 1:], work

    def _equilibrium(self, twists: Array, applied: Array, usable: Any) -> tuple[Array, Array]:
        """The edges' wrenches about the centre, and the unknowns."""
        wrenches, matrix = -self._spread @ applied, self._matrix(twists, self._rows)
        right = -((twists * wrenches[:, self._owners]).sum(axis=-1)[..., None] / self._sizes)[:, self._rows]
        unknowns = np.zeros((len(twists), matrix.shape[2], 1))
        if self._is_determined:
            unknowns[usable] = np.linalg.solve(matrix[usable], right[usable])
        else:
            unknowns[usable] = np.linalg.pinv(matrix[usable], rcond=1e-9) @ right[usable]
            if np.abs(matrix @ unknowns - right)[usable].max(initial=0) > 1e-4 * np.abs(applied).max():
                self._is_balanced = False
        return wrenches + self._round_loops(unknowns[..., 0]), unknowns[..., 0]

    def _on_working_flanks(
        self, freedoms: Array, places: Array, applied: Array, usable: Any
    ) -> tuple[Array, Array, Array]:
        """The twists and their equilibrium, with the other flank at each step where teeth would pull."""
        meshes = [(line, line.apart(freedoms)) for line in self._lines if line.has_two_flanks]
        for _ in range(_MOST_FLANK_CHANGES):
            twists = self._with_tilts(freedoms, places)
            wrenches, unknowns = self._equilibrium(twists, applied, usable)
            least, is_settled = _SMALL * np.abs(wrenches).max(axis=(1, 2)), True
            for line, apart in meshes:
                if (pulls := (wrenches[:, line.edge, 3:] * apart).sum(axis=1) < -least).any():
                    line.change_flank(freedoms, places[:, line.edge], apart * pulls[:, None])
                    is_settled = False
            if is_settled:
                break
        return twists, wrenches, unknowns

    def _solved(self, poses: Poses, count: int, usable: Any = slice(None)) -> Balance:
        places, (applied, work) = self._places(poses, count), self._applied(poses, count)
        twists, wrenches, unknowns = self._on_working_flanks(self._twists(poses), places, applied, usable)
        along = (twists * wrenches[:, self._owners]).sum(axis=-1)
        tied = unknowns[:, unknowns.shape[1] - self._ties.shape[1] :] @ self._ties.T
        efforts = (along - tied)[:, self._driven] * self._metres
        inputs = self.motion.drive.inputs
        done = efforts * [each.gain for each in inputs]
        work += np.stack([done.sum(axis=1), np.abs(done).sum(axis=1)], axis=1)
        wrenches = _about(wrenches, places)
        for row in self._powered:
            part = slice(0, 3) if twists[0, row, :3].any() else slice(3, 6)
            way = twists[:, row, part]
            wrenches[:, self._owners[row], part] -= way * (along[:, row] / (way * way).sum(axis=1))[:, None]
        wrenches[..., :3] *= self._metres
        per_metre = [1.0 if each.turning else self.motion.size / self._metres for each in inputs]
        return Balance(wrenches, efforts * per_metre, work)

    def balance(self, poses: Poses, sweep: Array) -> Balance:
        """On a flat pose the equations are singular; there it is the value approached from both sides."""
        change_points = {
            flat.sweep: np.abs(sweep - flat.sweep) < _ON_A_FLAT
            for flat in self.motion.trajectory.change_points
        }
        balance = self._solved(
            poses, len(sweep), ~np.any([np.zeros(len(sweep), bool), *change_points.values()], axis=0)
        )
        for flat, rows in change_points.items():
            if rows.any():
                beside = self._at(flat + _BESIDE)
                for key, values in vars(balance).items():
                    values[rows] = np.tensordot(_TO_THE_MIDDLE, vars(beside)[key], 1)
        return balance

    def pushes(self, sweep: Array) -> dict[str, Array]:
        """Each cam's force on its follower, negative where no share of the load lets all cams only push."""
        cams = {
            line.edge: (line, line.chain.side) for line in self._lines if isinstance(line.chain, CamChain)
        }
        edges, blocks = list(cams), []
        rows_at_once = min(self.rows_at_once, self.motion.trajectory.rows_at_once)
        for part in np.array_split(sweep, -(-len(sweep) // rows_at_once)):
            poses = self.motion.trajectory.poses(part)
            twists = self._with_tilts(self._twists(poses), self._places(poses, len(part)))
            normals = np.stack([line.normal(twists) for line, _ in cams.values()], axis=1)
            forces = self.balance(poses, part).wrenches[:, edges, 3:]
            blocks.append(((forces * normals).sum(axis=-1), self._shares(twists, normals, edges)))
        pushes, shares = map(np.concatenate, zip(*blocks, strict=True))
        # Where the description does not tell the follower's side, it is the one that bears more.
        sides = np.array([side for _, side in cams.values()])
        sides = np.where(sides, sides, np.where(pushes.mean(axis=0) < 0, -1, 1))
        pushes = _least_pulls(pushes * sides, shares * sides[:, None] * sides)
        pushes[np.abs(pushes) < _SMALL * np.abs(pushes).max()] = 0.0
        return {self.edges[edge].joint: push for edge, push in zip(edges, pushes.T, strict=True)}

    def _shares(self, twists: Array, normals: Array, edges: list[int]) -> Array:
        """(step, cam, cam): the projection on the changes of the cams' forces that equilibrium allows."""
        shares = np.zeros((len(twists), len(edges), len(edges)))
        if any(self.edges[edge] in self.undetermined for edge in edges):
            for share, matrix, normal in zip(shares, self._matrix(twists, self._rows), normals, strict=True):
                stresses = self._round_loops(null_space(matrix, _SMALL))[:, edges, 3:]
                changes = span((stresses * normal).sum(axis=-1), _OPEN)
                share += changes.T @ changes
        return shares

    def _at(self, sweep: Array) -> Balance:
        return self._solved(self.motion.trajectory.poses(sweep), len(sweep))

    def unbounded(self) -> list[Edge]:
        """The edges whose forces keep growing towards a flat pose or a limit in the range."""
        trajectory, (start, end) = self.motion.trajectory, (self.motion.range.start, self.motion.range.end)
        step = 1e-4 * (end - start)
        probes = [
            flat.sweep + step * np.array([1, 16])
            for flat in trajectory.change_points
            if start - step < flat.sweep < end
        ]
        for limit, way in ((trajectory.lower, 1), (trajectory.upper, -1)):
            if limit and start - 2 * step < limit.sweep < end + 2 * step:
                probes.append(limit.sweep + way * step * np.array([1, 16]))
        if not probes:
            return []
        forces = np.linalg.norm(self._at(np.concatenate(probes)).wrenches[..., 3:], axis=-1)
        grows = (forces[::2] > 2.5 * forces[1::2]) & (forces[::2] > _SMALL * forces.max())
        return [edge for edge, growing in zip(self.edges, grows.any(axis=0), strict=True) if growing]

    def notes(self, unbounded: list[Edge]) -> list[Text]:
        joints: dict[str, list[str]] = {}
        for edge, parts in self.undetermined.items():
            joints.setdefault(", ".join(parts), []).append(edge.joint)
        names = join("; ", (listed(names) + f" ({parts})" for parts, names in joints.items()))
        notes = [_UNDETERMINED.format(names=names)] if joints else []
        if unbounded:
            notes.append(_UNBOUNDED.format(names=listed(edge.joint for edge in unbounded)))
        return notes if self._is_balanced else [*notes, _UNBALANCED]

    def name(self, edge: Edge) -> str:
        """What an edge's columns begin with. A compound hinge's further links add their own names."""
        return edge.joint if self._is_main(edge) else f"{edge.joint}.{edge.second}"

    def components(self, edge: Edge) -> dict[str, int]:
        """The suffixes of an edge's columns, and their places in its wrench."""
        kind, flat = type_of(self.motion.mechanism.joints[edge.joint]), len(self._basis) == 3
        letters = self.motion.coordinates if flat else "xyz"
        forces = {f"f{letter}": 3 + i for i, letter in enumerate(letters)}
        if kind.bears_no_moment(in_plane=True) if flat else kind.is_ball and not kind.is_code:
            return forces
        return forces | ({"mz": 2} if letters == "xy" else {"mx": 0, "my": 1, "mz": 2})


def _least_pulls(pushes: Array, shares: Array) -> Array:
    """Two faces of a yoke, or conjugate cams, take over from each other: only what none can is a pull."""
    for step in np.flatnonzero((pushes < 0).any(axis=1) & shares.any(axis=(1, 2))):
        from scipy.optimize import nnls

        fixed = np.eye(pushes.shape[1]) - shares[step]
        pushing = nnls(fixed, fixed @ pushes[step])[0]
        pushes[step] = pushing + fixed @ (pushes[step] - pushing)
    return pushes


def _about(wrenches: Array, places: Array) -> Array:
    return np.concatenate([wrenches[..., :3] - cross(places, wrenches[..., 3:]), wrenches[..., 3:]], axis=-1)
