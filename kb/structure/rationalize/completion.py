"""Completing a basis: changes whose new freedoms relieve each self-stress exactly once.

A new freedom relieves the self-stresses that would do work on it. If the freedoms added are independent on
the self-stresses and as many as they are, no redundant constraint is left and no motion is new. A change
brings its freedoms as one block, which makes the fewest changes a hard problem, so the basis is completed
greedily and then again from other turnings, best bound first, until the rest cannot be better or the effort
is spent.
"""

import heapq
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kb.numerics.arrays import Array
from kb.structure.rationalize.changes import Change
from kb.structure.rationalize.sites import Stresses

Indices = NDArray[np.intp]
Cost = tuple[int, ...]
"""How many changes; and of them, point contacts, line contacts and crosses."""

_FRAILTY = {"surface": (1, 0, 0, 0), "cross": (1, 0, 0, 1), "line": (1, 0, 1, 0), "point": (1, 1, 0, 0)}
_EFFORT = 500
"""Blocks added to a basis in one search; a large mechanism also gets a few whole completions."""
_EFFORT_ON_TIES = 150
_COMPLETIONS = 3
_DIVES_IN_PLACE = 30
_NEAR = 8
_MOST_REMEMBERED = 200
_AT_ONCE = 1000
"""Blocks in one array operation, which bounds the memory of its copies."""


@dataclass(frozen=True)
class Basis:
    changes: tuple[Change, ...]
    cost: Cost
    firmness: float
    """The least independence of a block from those before it, over the poses: 0 is singular."""

    @property
    def key(self) -> tuple[tuple[str, ...], ...]:
        return tuple(sorted((*change.site.edge, change.type) for change in self.changes))

    @property
    def order(self) -> tuple[object, ...]:
        return self.cost, -round(self.firmness, 4), self.key


@dataclass(frozen=True)
class _Partial:
    basis: Basis
    relieved: tuple[Array, ...] = ()
    """For each block, orthonormal columns in each pose."""


@dataclass(frozen=True)
class _Fork:
    """The blocks to try after a partial basis, in order, out of those `allowed` there."""

    partial: _Partial
    blocks: list[int]
    bounds: list[Cost]
    allowed: Indices
    serial: int


class _Turning(NamedTuple):
    """One block of a fork. It stands for the later ones too, so that they need not all be kept."""

    priority: tuple[object, ...]
    fork: _Fork
    place: int

    @classmethod
    def at(cls, fork: _Fork, place: int) -> list["_Turning"]:
        if place == len(fork.blocks):
            return []
        return [cls((fork.bounds[place], -len(fork.partial.relieved), fork.serial, place), fork, place)]

    @property
    def bound(self) -> Cost:
        return self.fork.bounds[self.place]


class Completion:
    """One search. Blocks count as independent when their least singular value stays above `margin`.

    The changes come in the order of their sites.
    """

    def __init__(self, stresses: Stresses, changes: Sequence[Change], margin: float) -> None:
        self.stresses, self.changes, self.margin = stresses, changes, margin
        number = {site.edge: i for i, site in enumerate(stresses.sites)}
        self._site = np.array([number[change.site.edge] for change in changes], dtype=np.intp)
        self._gain = np.array([change.gain for change in changes], dtype=np.intp)
        self._frailty = np.array([_FRAILTY[change.contact] for change in changes], dtype=np.intp).reshape(
            -1, 4
        )
        self._blocks = np.zeros((len(changes), stresses.count, self._gain.max(initial=1)))
        for block, change in zip(self._blocks, changes, strict=True):
            block[:, : change.gain] = change.site.wrenches[0] @ change.added_twists(slice(1))[0].T
        self._along_cycle: dict[int, tuple[Array, Array]] = {}
        self._serial, self._spent = count(), 0
        self.is_finished = False
        """Whether nothing better than the answers can exist among these changes."""

    def untouched(self) -> Array:
        """The self-stresses that no change can relieve."""
        usable, blocks, _ = self._independent(np.eye(self.stresses.count), np.arange(len(self.changes)))
        return self._blind_to(blocks) if len(usable) else np.eye(self.stresses.count)

    def best(self, wanted: int, accept: Callable[[Basis], bool]) -> list[Basis]:
        found: dict[object, Basis] = {}
        waiting = self._turnings(_Partial(Basis((), (0, 0, 0, 0), 1.0)), np.arange(len(self.changes)))
        effort = max(_EFFORT, _COMPLETIONS * self.stresses.count)
        worst: Cost | None = None

        def is_open(turning: _Turning) -> bool:
            is_tie = turning.bound == worst and self._spent < _EFFORT_ON_TIES
            return worst is None or turning.bound < worst or is_tie

        deepest: list[_Turning] = []
        dives = count(1)
        while (waiting or deepest) and self._spent < effort * (1 if worst else 2):
            # While answers are lacking, a dead end is mostly left by the nearest turning.
            is_lacking = not found or (worst is None and self._spent > effort)
            if not is_lacking or not deepest or next(dives) % _DIVES_IN_PLACE == 0:
                for turning in deepest:
                    heapq.heappush(waiting, turning)
                deepest = [heapq.heappop(waiting)]
            basis = self._dive(deepest, is_open)
            if basis is None or (basis.key in found and found[basis.key].order <= basis.order):
                continue
            self._spent += 2
            if accept(basis):
                found[basis.key] = basis
                ranked = sorted(found.values(), key=lambda basis: basis.order)[:wanted]
                found = {basis.key: basis for basis in ranked}
                worst = ranked[-1].cost if len(ranked) == wanted else None
        least = min((basis.cost for basis in found.values()), default=None)
        self.is_finished = all(least is not None and turning.bound >= least for turning in waiting + deepest)
        return list(found.values())

    def _dive(self, stack: list[_Turning], is_open: Callable[[_Turning], bool]) -> Basis | None:
        """Add the most promising blocks, to the end or a dead end. The others stay on `stack`."""
        while stack:
            turning = stack.pop()
            stack += (others := _Turning.at(turning.fork, turning.place + 1))
            if not is_open(turning):
                # The later ones have no better bound.
                del stack[len(stack) - len(others) :]
                return None
            if (partial := self._added(turning)) is None:
                if others:
                    continue
                return None
            if sum(change.gain for change in partial.basis.changes) == self.stresses.count:
                return partial.basis
            if not (following := self._turnings(partial, self._allowed_after(turning))):
                return None
            stack += following
        return None

    def _allowed_after(self, turning: _Turning) -> Indices:
        """Each turning leaves out those before it, and the other changes of its own joint."""
        allowed, tried = turning.fork.allowed, turning.fork.blocks[: turning.place + 1]
        return allowed[~np.isin(allowed, tried) & (self._site[allowed] != self._site[tried[-1]])]

    def _added(self, turning: _Turning) -> _Partial | None:
        """None if the block stops being independent somewhere in the cycle, at a pose or between two."""
        self._spent += 1
        partial, number = turning.fork.partial, turning.fork.blocks[turning.place]
        change, before = self.changes[number], self.stresses.before
        if number not in self._along_cycle:
            if len(self._along_cycle) >= _MOST_REMEMBERED:
                self._along_cycle.clear()
            twists = change.added_twists(slice(None))
            self._along_cycle[number] = change.site.wrenches @ twists.mT, twists[before] @ twists.mT
        block, turned = self._along_cycle[number]
        if partial.relieved:
            relieved = np.concatenate(partial.relieved, axis=-1)
            block = block - relieved @ (relieved.mT @ block)
        columns, values, _ = np.linalg.svd(block, full_matrices=False)
        # A block that has passed through a singular pose points against itself as it was.
        agreement = block.mT @ (self.stresses.overlaps @ block[before]) @ turned
        if values.min() < self.margin or np.linalg.eigvals(agreement).real.min() <= 0:
            return None
        basis = partial.basis
        cost = tuple((self._frailty[number] + basis.cost).tolist())
        longer = Basis((*basis.changes, change), cost, min(basis.firmness, float(values.min())))
        return _Partial(longer, (*partial.relieved, columns))

    def _independent(self, left: Array, allowed: Indices) -> tuple[Indices, Array, np.ndarray]:
        """Which blocks are independent on the self-stresses `left`, those blocks on them, and how firmly."""
        width = self._blocks.shape[-1]
        blocks, squares, kept = np.empty((len(allowed), len(left), width)), np.empty(len(allowed)), 0
        for some in _batches(len(allowed)):
            own, padding = (
                left @ self._blocks[allowed[some]],
                np.arange(width) >= self._gain[allowed[some], None],
            )
            squares[some] = np.linalg.eigvalsh(own.mT @ own + padding[..., None] * np.eye(width))[:, 0]
            own = own[squares[some] > self.margin**2]
            blocks[kept : (kept := kept + len(own))] = own
        usable = squares > self.margin**2
        return allowed[usable], blocks[:kept], squares[usable]

    def _blind_to(self, blocks: Array) -> Array:
        """The combinations of self-stresses that do no work on any of these blocks."""
        products = np.zeros((blocks.shape[1],) * 2)
        for some in _batches(len(blocks)):
            columns = blocks[some].swapaxes(0, 1).reshape(len(products), -1)
            products += columns @ columns.T
        squares, vectors = np.linalg.eigh(products)
        return vectors[:, squares < (self.margin / 2) ** 2].T

    def _narrowest(self, allowed: Indices, blocks: Array) -> Array:
        """Self-stresses that few joints can relieve: one of those few must change."""
        site = self._site[allowed]
        sites, near = np.unique(site), _NEAR
        while near < len(sites) and not len(
            narrow := self._blind_to(blocks[np.searchsorted(site, sites[near]) :])
        ):
            near *= 2
        if near >= len(sites):
            narrow = np.eye(blocks.shape[1])
        for spared in sites[:near][::-1]:
            if len(narrower := self._blind_to(narrow @ blocks[site == spared])):
                narrow = narrower @ narrow
        return narrow

    def _turnings(self, partial: _Partial, allowed: Indices) -> list[_Turning]:
        """The most promising block to try next, if there is any."""
        left = np.eye(self.stresses.count)
        if partial.relieved:
            relieved = np.hstack([columns[0] for columns in partial.relieved])
            left = np.linalg.qr(relieved, mode="complete")[0][:, relieved.shape[1] :].T
        allowed, blocks, squares = self._independent(left, allowed)
        if not len(allowed):
            return []
        narrow = self._narrowest(allowed, blocks)
        work = [np.abs(narrow @ blocks[some]).max(axis=(1, 2)) for some in _batches(len(blocks))]
        touches = np.concatenate(work) > self.margin / 2
        bound_of = self._bounds(allowed)
        choices = []
        for block, square in zip(allowed[touches].tolist(), squares[touches].tolist(), strict=True):
            gain, frailty = int(self._gain[block]), self._frailty[block]
            if (rest := bound_of(len(left) - gain)) is not None:
                bound = tuple((frailty + partial.basis.cost + rest).tolist())
                choices.append((bound, -gain, frailty.tolist(), -round(square, 6), block))
        choices.sort()
        shared: dict[Cost, Cost] = {}
        bounds = [shared.setdefault(choice[0], choice[0]) for choice in choices]
        return _Turning.at(
            _Fork(partial, [choice[-1] for choice in choices], bounds, allowed, next(self._serial)), 0
        )

    def _bounds(self, allowed: Indices) -> Callable[[int], Cost | None]:
        """The least that relieving so many more self-stresses can cost; None if the joints are too few."""
        gain, frailty = self._gain[allowed], self._frailty[allowed]
        most = np.zeros(len(self.stresses.sites), dtype=np.intp)
        np.maximum.at(most, self._site[allowed], gain)
        totals = np.cumsum([0, *np.sort(most)[::-1]])
        largest = int(gain.max())
        # The largest gain without a point contact, without a line either, and without a cross either.
        sturdier = [int(gain[~frailty[:, 1 : 2 + i].any(axis=1)].max(initial=0)) for i in range(3)]

        def bound(stresses: int) -> Cost | None:
            changes = int(np.searchsorted(totals, stresses))
            if changes == len(totals):
                return None
            frail = [
                max(-((changes * size - stresses) // (largest - size)), 0) if size < largest else 0
                for size in sturdier
            ]
            return changes, frail[0], frail[1] - frail[0], frail[2] - frail[1]

        return bound


def _batches(count: int) -> list[slice]:
    return [slice(start, start + _AT_ONCE) for start in range(0, count, _AT_ONCE)]
