"""The equations that close a set of loops and keep their couplings.

A pose `q` has a coordinate for each freedom of each joint, counted from the drawn pose, in radians or the
mechanism's units. It may have leading axes, to treat many poses at once. A ball's three coordinates are a
rotation vector and its three rates an angular velocity, so poses are changed with `advance`, never by adding.

A loop gives six rows: its gap's rotation, and its gap at the loop's centre as a share of the loop's size,
both in the axes of the loop's first link. A coupling gives one row after them.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from kb.geometry import rigid
from kb.geometry.screws import cross, twist_about
from kb.loops.walks import Walks
from kb.model.joints.chain import ScrewChain
from kb.model.topology import Edge, Loop
from kb.numerics.arrays import Array

_ROUND_OFF = 1e-13

Tie = tuple[Mapping[Edge, float], float]
"""A coupling: the joints' weights, and the value that their weighted sum keeps."""


class Equations:
    def __init__(
        self,
        chains: Mapping[Edge, ScrewChain],
        loops: Sequence[Loop],
        ties: Sequence[Tie] = (),
        gaps: Mapping[Edge, Array] | None = None,
        whole: float | None = None,
    ) -> None:
        """`whole` is the `extent` of the mechanism, if these loops are only a part of it."""
        self.chains, self.loops, self.ties = chains, loops, ties
        self.edges = list(chains)
        self._gather_screws(gaps or {})
        steps: list[tuple[int, int, int, int]] = []
        ends = []
        for loop in loops:
            ends.append(-1)
            for edge, sign in loop:
                ends[-1] = self._cross(steps, edge, sign, ends[-1])
        self.walks, self._ends = Walks(steps), np.array(ends, dtype=np.intp)
        self.loop_of_step = np.repeat(np.arange(len(loops)), [self._count_steps(loop) for loop in loops])
        self.column_of_step = self.column[self.walks.screw]
        self._measure(whole)
        self._gather_ties()
        self.rows = 6 * len(loops) + len(ties)

    def _gather_screws(self, gaps: Mapping[Edge, Array]) -> None:
        self.columns: dict[Edge, range] = {}
        """The coordinates of each edge."""
        self.screws: dict[Edge, range] = {}
        self._profiles, constants = [], {}
        numbers: list[tuple[Array, ...]] = []
        columns, balls = [], []
        size = 0
        for edge, chain in self.chains.items():
            start = len(numbers)
            numbers += [(screw.turn, screw.slide, screw.point) for screw in chain.screws]
            columns += [size + column for column in chain.columns]
            self._profiles += [(start + i, s.profile) for i, s in enumerate(chain.screws) if s.profile]
            if chain.has_rotation_vector:
                balls.append(range(len(numbers) - 3, len(numbers)))
            if edge in gaps:
                constants[len(numbers)] = rigid.inverse(gaps[edge])
                numbers.append((np.zeros(3),) * 3)
                columns.append(-1)
            self.screws[edge], self.columns[edge] = range(start, len(numbers)), range(size, size + chain.dof)
            size += chain.dof
        self.size = size
        self.turn, self.slide, points = np.array(numbers).reshape(-1, 3, 3).transpose(1, 0, 2)
        self.turns = self.turn.any(axis=1)
        # Everything is computed about the middle of the mechanism, wherever the origin is.
        self.origin = points[self.turns].mean(axis=0) if self.turns.any() else np.zeros(3)
        self.point = np.where(self.turns[:, None], points - self.origin, 0.0)
        self.column = np.array(columns, dtype=np.intp) % (size + 1)
        self.balls = np.array(balls, dtype=np.intp).reshape(-1, 3)
        self._drawn = np.hstack([self.turn, cross(self.point, self.turn) + self.slide])
        self._constants = {screw: self._centred(gap) for screw, gap in constants.items()}

    def _centred(self, pose: Array) -> Array:
        return rigid.translation(-self.origin) @ pose @ rigid.translation(self.origin)

    def _count_steps(self, loop: Loop) -> int:
        return sum(len(self.screws[edge]) for edge, _ in loop)

    def _cross(self, steps: list[tuple[int, int, int, int]], edge: Edge, sign: int, before: int) -> int:
        """Add the steps over one edge; return the last."""
        chain, screws = self.chains[edge], self.screws[edge]
        ball = screws[len(chain.screws) - 3 : len(chain.screws)] if chain.has_rotation_vector else range(0)
        anchor, in_ball = before, False
        for screw in screws[::sign]:
            anchor = anchor if in_ball and screw in ball else before
            in_ball = screw in ball
            steps.append((screw, sign, before, anchor))
            before = len(steps) - 1
        return before

    def _measure(self, whole: float | None) -> None:
        """Each loop's centre and size, and for each coordinate the amount that is worth one radian."""
        count, placed = len(self.loops), self.turns[self.walks.screw]
        points, loop = self.point[self.walks.screw[placed]], self.loop_of_step[placed]
        self.centres, self.sizes = np.zeros((count, 3)), np.zeros(count)
        np.add.at(self.centres, loop, points)
        self.centres /= np.maximum(np.bincount(loop, minlength=count), 1)[:, None]
        np.maximum.at(self.sizes, loop, np.linalg.norm(points - self.centres[loop], axis=1))
        # A thread's lead, a rack's travel per radian and a cam's radius are lengths too.
        leading = np.isin(self.column, self.column[self.turns])
        radii = [self.chains[edge].radius for edge, screws in self.screws.items() for _ in screws]
        leads = np.maximum(np.linalg.norm(self.slide, axis=1) * leading, radii)
        np.maximum.at(self.sizes, self.loop_of_step, leads[self.walks.screw])
        extent = float(np.linalg.norm(self.point, axis=1).max(initial=0))
        is_a_point = extent <= max(1e-11 * np.abs(self.origin).max(), 1e-6 * (whole or 0), _ROUND_OFF)
        longest_lead = float(leads.max(initial=0))
        self.extent = max(0 if is_a_point else extent, longest_lead) or whole or self._length_in_ties()
        self.sizes[self.sizes < 1e-6 * self.extent] = self.extent
        scale = np.full(self.size + 1, np.inf)
        np.minimum.at(scale, self.column_of_step, self.sizes[self.loop_of_step])
        scale[np.isinf(scale)] = self.extent
        scale[self.column[self.turns]] = 1
        scale[[self.column[screw] for screw, _ in self._profiles]] = 1
        self.scale = scale[:-1]

    def _length_in_ties(self) -> float:
        """Where the joints are all at one place, a rack's ratio is the only length there is."""
        for weights, _ in self.ties:
            turns = {bool(self.turns[self.screws[edge][0]]): abs(w) for edge, w in weights.items() if w}
            if len(turns) == 2:
                return turns[True] / turns[False]
        return 1.0

    def _gather_ties(self) -> None:
        entries: list[tuple[int, int, float]] = []
        self._tie_values = np.zeros(len(self.ties))
        for row, (weights, value) in enumerate(self.ties):
            columns = [self.columns[edge][0] for edge in weights]
            numbers = np.array(list(weights.values()))
            norm = np.abs(numbers * self.scale[columns]).max()
            entries += zip([row] * len(columns), columns, numbers / norm, strict=True)
            self._tie_values[row] = value / norm
        table = np.array(entries).reshape(-1, 3).T
        self.tie_row, self.tie_column, self.tie_weight = (
            table[0].astype(np.intp),
            table[1].astype(np.intp),
            table[2],
        )

    @property
    def drawn(self) -> Array:
        return np.zeros(self.size)

    def _amounts(self, q: Array) -> Array:
        """The coordinate of each screw, with the screws on axis 0."""
        padded = np.concatenate([q, np.zeros((*q.shape[:-1], 1))], axis=-1)
        return np.moveaxis(padded, -1, 0)[self.column]

    @staticmethod
    def _spread(values: Array, q: Array) -> Array:
        """Rows that do not depend on the pose, shaped to broadcast against those that do."""
        return values.reshape(len(values), *(1,) * (q.ndim - 1), *values.shape[1:])

    def displacements(self, q: Array) -> Array:
        amounts = self._amounts(q)
        turn = amounts[..., None] * self._spread(self.turn, q)
        if len(self.balls):
            turn[self.balls[:, 2]] = turn[self.balls].sum(axis=1)
            turn[self.balls[:, :2]] = 0
        moved = rigid.displacement(
            turn, self._spread(self.point, q), amounts[..., None] * self._spread(self.slide, q)
        )
        for screw, profile in self._profiles:
            moved[screw] = self._centred(profile.displacement(amounts[screw]))
        for screw, constant in self._constants.items():
            moved[screw] = constant
        return moved

    def _own_twists(self, q: Array) -> Array:
        twists = self._spread(self._drawn, q)
        if self._profiles:
            twists = np.broadcast_to(twists, (len(twists), *q.shape[:-1], 6)).copy()
            for screw, profile in self._profiles:
                twists[screw] = twist_about(profile.twist(q[..., self.column[screw]]), self.origin)
        return twists

    def advance(self, q: Array, step: Array) -> Array:
        """The pose after moving at the rates `step` for unit time."""
        moved = q + step
        if len(self.balls):
            columns, axes = self.column[self.balls], self.turn[self.balls]
            by, so_far = (
                rigid.rotation(
                    (np.broadcast_to(x, moved.shape)[..., columns][..., None, :] @ axes)[..., 0, :]
                )
                for x in (step, q)
            )
            moved[..., columns] = (axes @ rigid.rotation_vector(by @ so_far)[..., None])[..., 0]
        return moved

    def ball_rates(self, q: Array) -> tuple[Any, Array]:
        """Each ball's columns, and the matrix that gives its rates from the changes of its coordinates."""
        columns = self.column[self.balls]
        return columns, rigid.rotation_rates(q[columns])

    def _as_rows(self, twists: Array, loop: Any, q: Array) -> Array:
        rows = twist_about(twists, self._spread(self.centres[loop], q))
        rows[..., 3:] /= self._spread(self.sizes[loop, None], q)
        return rows

    def _stacked(self, loops: Array, ties: Array) -> Array:
        flat = np.moveaxis(loops, 0, -2).reshape(*loops.shape[1:-1], 6 * len(self.loops))
        return np.concatenate([flat, ties], axis=-1)

    def frames(self, q: Array) -> Array:
        """The costly part of `residual` and `jacobian`, for those who need both."""
        return self.walks.frames(self.displacements(q))

    def residual(self, q: Array, frames: Array | None = None) -> Array:
        ends = (self.frames(q) if frames is None else frames)[self._ends]
        centres = self._spread(self.centres, q)
        shift = (rigid.carry_point(ends, centres) - centres) / self._spread(self.sizes[:, None], q)
        ties = np.broadcast_to(-self._tie_values, (*q.shape[:-1], len(self.ties))).copy()
        if self.ties:
            np.add.at(ties.T, self.tie_row, (q[..., self.tie_column] * self.tie_weight).T)
        return self._stacked(np.concatenate([rigid.rotation_vector(ends[..., :3, :3]), shift], axis=-1), ties)

    def step_rows(self, q: Array, frames: Array | None = None) -> Array:
        """What each step (on axis 0) adds to the six rows of `loop_of_step`, in `column_of_step`."""
        twists = self.walks.twists(self.frames(q) if frames is None else frames, self._own_twists(q))
        return self._as_rows(twists, self.loop_of_step, q)

    def step_changes(self, q: Array, changed: "Equations") -> Array:
        """Like `step_rows`: what each step adds when its screw is that of slightly `changed` geometry."""
        shift = rigid.translation(changed.origin - self.origin)
        displacements = self.displacements(q)
        ratio = shift @ changed.displacements(q) @ rigid.inverse(displacements @ shift)
        twists = np.concatenate([rigid.rotation_vector(ratio[..., :3, :3]), ratio[..., :3, 3]], axis=-1)
        return self._as_rows(
            self.walks.twists(self.walks.frames(displacements), twists), self.loop_of_step, q
        )

    def jacobian(self, q: Array, frames: Array | None = None) -> Array:
        """Rows × coordinates: `jacobian @ rates` is how fast the loops open. Times `scale` it is unitless."""
        matrix = np.zeros((self.size + 1, len(self.loops), *q.shape[:-1], 6))
        np.add.at(matrix, (self.column_of_step, self.loop_of_step), self.step_rows(q, frames))
        ties = np.zeros((*q.shape[:-1], len(self.ties), self.size))
        ties[..., self.tie_row, self.tie_column] = self.tie_weight
        loops = np.moveaxis(matrix[:-1], (0, 1), (-1, -3)).reshape(
            *q.shape[:-1], 6 * len(self.loops), self.size
        )
        return np.concatenate([loops, ties], axis=-2)

    def sparse_jacobian(self, q: Array, frames: Array | None = None) -> Any:
        """`jacobian` of one pose as a SciPy CSR array."""
        from scipy.sparse import csr_array

        rows = (6 * self.loop_of_step[:, None] + np.arange(6)).ravel()
        rows = np.concatenate([rows, 6 * len(self.loops) + self.tie_row])
        columns = np.concatenate([np.repeat(self.column_of_step, 6), self.tie_column])
        values = np.concatenate([self.step_rows(q, frames).ravel(), self.tie_weight])
        return csr_array((values, (rows, columns)), shape=(self.rows, self.size + 1))[:, :-1]

    def _motion(self, walks: Walks, q: Array, rates: Array, accelerations: Array) -> tuple[Array, Array]:
        """The running sums of twists along walks, and their time derivatives."""
        frames = walks.frames(self.displacements(q))
        twists, speeds = walks.twists(frames, self._own_twists(q)), self._amounts(rates)[..., None]
        velocities = twists * speeds[walks.screw]
        change = walks.drift(velocities) + twists * self._amounts(accelerations)[walks.screw, ..., None]
        if self._profiles:
            bending = np.zeros((*speeds.shape[:-1], 6))
            for screw, profile in self._profiles:
                rate = twist_about(profile.twist_change(q[..., self.column[screw]]), self.origin)
                bending[screw] = rate * speeds[screw] ** 2
            change += walks.twists(frames, bending)
        return walks.sums(velocities), walks.sums(change)

    def velocity_product(self, q: Array, rates: Array) -> Array:
        """The loops stay closed when `jacobian @ accelerations + velocity_product` is zero."""
        _, change = self._motion(self.walks, q, rates, np.zeros_like(q))
        rows = self._as_rows(change[self._ends], slice(None), q)
        return self._stacked(rows, np.zeros((*q.shape[:-1], len(self.ties))))
