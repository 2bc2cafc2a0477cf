"""A body's inertia as a tensor, and as the numbers that a mechanism file lists."""

import numpy as np

from kb.numerics.arrays import Array

Inertia = float | tuple[float, ...]
"""One number for any axis, (xx, yy, zz), or (xx, yy, zz, xy, xz, yz)."""

_ENTRIES = ((0, 1, 2, 0, 0, 1), (0, 1, 2, 1, 2, 2))


def tensor_of(inertia: Inertia) -> Array:
    if not isinstance(inertia, tuple):
        return inertia * np.eye(3)
    tensor = np.zeros((3, 3))
    tensor[_ENTRIES] = tensor[_ENTRIES[::-1]] = (*inertia, 0, 0, 0)[:6]
    return tensor


def entries_of(tensor: Array) -> tuple[float, ...]:
    return tuple(tensor[_ENTRIES].tolist())


def turned_tensor(tensor: Array, rotation: Array) -> Array:
    """R·I·Rᵀ: the tensor in the ground's axes once the body has turned. Takes a stack of rotations."""
    return rotation @ tensor @ rotation.mT
