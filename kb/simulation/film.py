"""The frames of an animation: the links' poses and the points' paths, over a whole cycle if there is one."""

import math
from dataclasses import dataclass

import numpy as np

from kb.kinematics.motion import Motion, find_motion
from kb.kinematics.trajectory import places, stacked
from kb.numerics.arrays import Array

_MOST_TURNS = 8
_FRAMES_A_TURN = 240
_MOST_POSES = 40_000


@dataclass(frozen=True)
class Film:
    motion: Motion
    sweep: Array
    poses: dict[str, Array]
    """For each link, (frame, 4, 4): its displacement from the drawn pose."""
    paths: dict[str, Array]
    """For each joint and point, (frame, 3)."""

    @property
    def is_cycle(self) -> bool:
        """Whether the last frame is the first again. A rod's idle spin does not count."""
        paths_close = all(
            math.dist(path[0], path[-1]) < 1e-3 * self.motion.size for path in self.paths.values()
        )
        return self.motion.range.whole_turns and paths_close and self.turns_to_return() == 1

    def turns_to_return(self) -> int | None:
        """After how many such sweeps all the links stand as at the start, if they soon do."""
        links = [link for link, axis in self.motion.axes.items() if axis is not None]
        turned = np.array([self.poses[link][-1, :3, :3] @ self.poses[link][0, :3, :3].T for link in links])
        for count in range(1, _MOST_TURNS + 1):
            if np.abs(np.linalg.matrix_power(turned, count) - np.eye(3)).max() < 5e-3:
                return count
        return None


def film_of(motion: Motion) -> Film:
    """A gear train is filmed for as many turns as bring all its wheels back."""
    film = _filmed(motion)
    turns = film.turns_to_return() if motion.range.whole_turns and not motion.drive.has_stroke else None
    if turns is None or turns == 1 or not all(each.turning for each in motion.drive.inputs):
        return film
    mechanism = motion.mechanism
    joints = {
        name: joint.model_copy(update={"stroke": 360.0 * turns}) if joint.driven else joint
        for name, joint in mechanism.joints.items()
    }
    if motion.drive.span * turns > _MOST_TURNS * 2 * math.tau:
        return film
    longer = _filmed(find_motion(mechanism.model_copy(update={"joints": joints})))
    return longer if longer.is_cycle else film


def _filmed(motion: Motion) -> Film:
    mechanism, start, end = motion.mechanism, motion.range.start, motion.range.end
    wanted = round(_FRAMES_A_TURN * max(1.0, (end - start) / math.tau))
    sweep = np.linspace(start, end, 1 + max(60, min(wanted, _MOST_POSES // len(mechanism.links))))
    blocks = np.array_split(sweep, math.ceil(len(sweep) / motion.trajectory.rows_at_once))
    poses, paths = zip(*(_frames(motion, block) for block in blocks), strict=True)
    return Film(motion, sweep, _joined(poses), _joined(paths))


def _frames(motion: Motion, sweep: Array) -> tuple[dict[str, Array], dict[str, Array]]:
    mechanism, poses, count = motion.mechanism, motion.trajectory.poses(sweep), len(sweep)
    matrices = {link: np.tile(np.eye(4), (count, 1, 1)) for link in mechanism.links}
    for link, matrix in matrices.items():
        matrix[:, :3, :3] = poses.rotation(link)[0]
        matrix[:, :3, 3] = stacked(poses.point(link, (0.0, 0.0, 0.0)), count)[0]
    return matrices, {name: stacked(place, count)[0] for name, place in places(mechanism, poses)}


def _joined(blocks: tuple[dict[str, Array], ...]) -> dict[str, Array]:
    return {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}
