"""Changing the shape of one link so that some distances on it take given values."""

import math
from collections.abc import Mapping
from itertools import combinations, product

import numpy as np

from kb.numerics.arrays import Array

Distances = Mapping[tuple[int, int], float]

_IN_LINE = 0.01
"""Places within about this angle of one line are kept in line, not at their three distances."""
_MOST_NEIGHBOURS = 8


def reshaped(places: Array, wanted: Distances, joints: int, anchor: int | None = None) -> Array | None:
    """The places, of size about 1, moved to the wanted distances; None if no shape has them.

    The first `joints` places are joints, the rest traced points. On a moving link, the other distances that
    fix its shape stay as drawn if they can, those between joints first. On the ground, the `anchor` and the
    places that are not named stay where they are.
    """
    mobile, choices = np.ones(len(places)), [dict(wanted)]
    if anchor is None:
        kept = _kept(places, wanted)
        choices[:0] = [{**kept, **wanted}, {**{x: d for x, d in kept.items() if max(x) < joints}, **wanted}]
    else:
        mobile[anchor] = 0.0
    # Unless a distance between joints changes, they stay: moving them would turn them against their axes.
    if all(
        abs(math.dist(*places[list(pair)]) - d) < 1e-13 for pair, d in wanted.items() if max(pair) < joints
    ):
        choices_of_mobile = [mobile * (np.arange(len(places)) >= joints), mobile]
    else:
        choices_of_mobile = [mobile]
    for movers, distances in product(choices_of_mobile, choices):
        if (shape := _solved(places, distances, movers)) is not None:
            return shape
    # Places drawn in line cannot leave it by small steps.
    return _solved(places + mobile[:, None] * _sideways(places), wanted, mobile)


def _sideways(places: Array) -> Array:
    along = np.linalg.svd(places - places.mean(axis=0))[2][0]
    across = np.cross([0.0, 0.0, 1.0] if abs(along[2]) < 0.9 else [1.0, 0.0, 0.0], along)
    return 0.02 * np.outer(np.sin(np.arange(len(places)) ** 2), across)


def _gradients(places: Array, pairs: list[tuple[int, int]]) -> tuple[Array, Array]:
    first, second = np.array(pairs).T
    arms = places[second] - places[first]
    distances = np.linalg.norm(arms, axis=1)
    rows = np.zeros((len(pairs), *places.shape))
    directions = arms / np.maximum(distances, 1e-300)[:, None]
    rows[np.arange(len(pairs)), second], rows[np.arange(len(pairs)), first] = directions, -directions
    return distances, rows.reshape(len(pairs), -1)


def _kept(places: Array, wanted: Distances) -> dict[tuple[int, int], float]:
    """Drawn distances that, with the wanted ones, fix the shape once over."""
    others = [pair for pair in combinations(range(len(places)), 2) if pair[0] < _MOST_NEIGHBOURS]
    pairs = [*wanted, *sorted(others, key=lambda pair: pair[::-1])]
    distances, rows = _gradients(places, pairs)
    basis, kept = np.zeros((0, rows.shape[1])), {}
    for pair, distance, row in zip(pairs, distances, rows, strict=True):
        new = row - basis @ row @ basis
        if (share := np.linalg.norm(new)) > _IN_LINE:
            basis = np.vstack([basis, new / share])
            kept[pair] = float(distance)
    return kept


def _solved(places: Array, distances: Distances, mobile: Array) -> Array | None:
    """Short steps of least movement, which keep each triangle the way round that it was drawn."""
    pairs, targets, weights = list(distances), np.array(list(distances.values())), np.repeat(mobile, 3)
    longest_step = 0.1 * max(1.0, targets.max())
    for _ in range(200):
        now, rows = _gradients(places, pairs)
        if np.abs(targets - now).max() < 1e-14 * max(1.0, targets.max()):
            return places
        step = np.linalg.lstsq(rows * weights, targets - now, rcond=1e-9)[0].reshape(-1, 3)
        places = places + step * longest_step / max(np.abs(step).max(), longest_step)
    return places if np.abs(targets - now).max() < 1e-10 else None
