"""What acts on each link besides its joints: loads, gravity and inertia (d'Alembert), in SI units."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from kb.geometry.inertia import tensor_of, turned_tensor
from kb.geometry.screws import cross
from kb.kinematics.motion import Motion
from kb.kinematics.trajectory import Poses, Vector, stacked
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array
from kb.units import METRES_PER_UNIT


@dataclass(frozen=True)
class Action:
    """A force at a place in `units`, and a torque; each as (step, 3)."""

    link: str
    place: Array
    force: Array
    torque: Array
    work: Array
    """Joules for a unit of the sweep."""


def actions(motion: Motion, poses: Poses, count: int, rate: float) -> Iterator[Action]:
    """`rate` is how fast the sweep grows."""
    mechanism, metres = motion.mechanism, METRES_PER_UNIT[motion.mechanism.units]

    def action(link: str, point: tuple[Array, ...], omega: Array, force: Array, torque: Array) -> Action:
        work = (force * point[1] * metres + torque * omega).sum(axis=1)
        return Action(link, point[0], force + 0 * omega, torque + 0 * omega, work)

    for link, body in mechanism.bodies.items():
        centre = stacked(poses.point(link, body.centre or _middle(mechanism, link)), count)
        turn, omega, alpha = poses.rotation(link)
        tensor = turned_tensor(tensor_of(body.inertia), turn)
        momentum, change = ((tensor @ x[..., None])[..., 0] for x in (omega, alpha))
        force = body.mass * (np.array(mechanism.gravity or 0.0) - centre[2] * metres * rate**2)
        yield action(link, centre, omega, force, -(change + cross(omega, momentum)) * rate**2)
    for load in mechanism.loads.values():
        at = (mechanism.points.get(load.point) or mechanism.joints[load.point]).at if load.point else None
        point = stacked(poses.point(load.link, at or _middle(mechanism, load.link)), count)
        torque = np.array(load.torque or 0.0)
        if not torque.ndim:
            axis = motion.axes[load.link]
            torque = torque * (np.eye(3)[2] if axis is None else axis)
        yield action(load.link, point, poses.rotation(load.link)[1], np.array(load.force or 0.0), torque)


def _middle(mechanism: Mechanism, link: str) -> Vector:
    return tuple(np.array([j.at for j in mechanism.joints.values() if link in j.links]).mean(axis=0).tolist())
