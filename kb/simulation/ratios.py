"""Whether the typed digits of gears without `teeth` fix the speeds of their wheels.

A planetary train may take the small difference of two ratios, and with it the whole of their rounding.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from kb.geometry.smoothing import last_digits
from kb.kinematics.drive import Input
from kb.loops.closure import Closure
from kb.model.joints.contacts import spelt
from kb.model.joints.meshes import Mesh
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array

_EXACT_ENOUGH = 1e-7
"""A last digit worth less than this share of a wheel's radius was computed, not read off a drawing."""
_NOTICED = 0.01
"""The share of a speed from which its error is worth a warning."""
_MAGNIFIED = 10.0
"""How many times the error of the meshes' own ratios it must be too. A plain train only adds those up."""
_MOST_MESHES = 16
"""The coarsest, each of which costs a solution of the whole mechanism."""


class Doubt(NamedTuple):
    link: str
    speed: float
    error: float
    """Both in size, for a unit of the input's speed."""
    meshes: list[str]


def uncertain_speeds(
    typed: Mechanism, exact: Mechanism, meshes: Mapping[str, Mesh], inputs: Sequence[Input]
) -> list[Doubt]:
    """The worst first. Each pitch point is moved by half its last typed digit; whole numbers are exact."""
    on_the_frame = all(exact.ground in wheel.others for mesh in meshes.values() for wheel in mesh.wheels)
    if on_the_frame and not exact.couplings:
        return []
    shifts, shares = {}, {}
    for name, mesh in meshes.items():
        joint = typed.joints[name]
        numbers = np.array([joint.at, *(x for x in joint.centres or () if x != "flat")])
        if not joint.teeth and (digit := last_digits(numbers).min()) < 1:
            shifts[name], shares[name] = digit / 2, sum(digit / 2 / x for x in mesh.wheels.radii(mesh.at))
    rounded = sorted((name for name in shares if shares[name] > _EXACT_ENOUGH), key=lambda x: -shares[x])
    if not (rounded := rounded[:_MOST_MESHES]):
        return []
    omegas, errors = _omegas(exact, inputs), []
    for name in rounded:
        at = spelt(meshes[name].at + shifts[name] * meshes[name].apart)
        joints = exact.joints | {name: exact.joints[name].model_copy(update={"at": at})}
        errors.append(
            np.linalg.norm(_omegas(exact.model_copy(update={"joints": joints}), inputs) - omegas, axis=1)
        )
    wheels = {link for name in meshes for link in exact.joints[name].links}
    least = max(_NOTICED, _MAGNIFIED * sum(shares[name] for name in rounded))
    speeds, doubts = np.linalg.norm(omegas, axis=1), []
    floor = _EXACT_ENOUGH * speeds.max()
    for link, speed, own in zip(exact.links, speeds, np.transpose(errors), strict=True):
        if link in wheels and own.sum() > max(least * speed, floor):
            causes = [name for name, error in zip(rounded, own, strict=True) if error > _NOTICED * own.sum()]
            doubts.append(Doubt(link, float(speed * (speed > floor)), float(own.sum()), sorted(causes)))
    return sorted(doubts, key=lambda doubt: doubt.speed / doubt.error)


def _omegas(mechanism: Mechanism, inputs: Sequence[Input]) -> Array:
    """(link, 3) in the drawn pose."""
    closure, speeds = Closure(mechanism), np.array([each.gain for each in inputs])
    columns = [closure.coordinate(each.joint, each.index) for each in inputs]
    rates = closure.rates(closure.drawn, columns, speeds / np.abs(speeds).max())
    return closure.link_motions(closure.drawn, rates, 0 * rates)[0][:, :3]
