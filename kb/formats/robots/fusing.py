"""Hinges and slides in a row, with nothing between them, as the one joint that they make."""

import re
from collections import ChainMap
from collections.abc import Sequence
from dataclasses import replace
from math import tau

import numpy as np

from kb.formats.robots.poses import sine_between
from kb.formats.robots.robot import Edge, Robot, unused
from kb.numerics.arrays import Array
from kb.numerics.rank import rank

_EXACT = 1e-9
_STEP_NAME = re.compile(r"(.+)__\d")


def step_name(joint: str, number: int) -> str:
    """Of one freedom of a joint that a format lacks, and of the link that follows it."""
    return f"{joint}__{number}"


def is_step_name(name: str) -> bool:
    return _STEP_NAME.fullmatch(name) is not None


def step_link_name(joint: str, number: int) -> str:
    """Of the link that a writer puts after a step, where the format needs one."""
    return step_name(f"{joint} link", number)


def written_spare_links(robot: Robot) -> set[str]:
    """Those that a writer put between two steps. A name that only ends like theirs is not enough."""
    return {
        edge.links[1]
        for name, edge in robot.joints.items()
        if (step := _STEP_NAME.fullmatch(name)) and edge.links[1][:-1] == step_link_name(step[1], 0)[:-1]
    }


def fuse(robot: Robot) -> None:
    onward: dict[str, list[str]] = {}
    inward: dict[str, list[str]] = {}
    for name, edge in robot.joints.items():
        onward.setdefault(edge.links[0], []).append(name)
        inward.setdefault(edge.links[1], []).append(name)
    spare = {
        link for link in robot.spare_links if len(onward.get(link, ())) == 1 == len(inward.get(link, ()))
    }
    fused: dict[str, Edge] = {}
    for name, edge in robot.joints.items():
        if edge.links[0] not in spare:
            row = [name]
            while (link := robot.joints[row[-1]].links[1]) in spare:
                row += onward[link]
            while row:
                length, joint = _longest_joint(robot, row)
                fused[_fused_name(robot, row[:length], fused)] = joint
                row = row[length:]
    robot.joints = fused


def _fused_name(robot: Robot, names: list[str], fused: dict[str, Edge]) -> str:
    if len(names) == 1:
        return names[0]
    stems = {found[1] if (found := _STEP_NAME.fullmatch(name)) else name for name in names}
    new = unused(stems.pop() if len(stems) == 1 else "+".join(names)[:190], ChainMap(robot.joints, fused))
    for tie in robot.ties.values():  # A screw's coordinate is its turn.
        tie.weights = {new if joint in names else joint: weight for joint, weight in tie.weights.items()}
    return new


def _longest_joint(robot: Robot, row: list[str]) -> tuple[int, Edge]:
    for length in range(min(len(row), 6), 1, -1):
        names = row[:length]
        edges = [robot.joints[name] for name in names]
        if (joint := _one_joint(edges, all(map(is_step_name, names)))) and (
            joint := _with_ties(robot, names, joint)
        ):
            first, second = edges[0].links[0], edges[-1].links[1]
            starts_at_the_pin = joint.kind.is_slot and edges[0].kind.is_hinge
            return length, replace(joint, links=(second, first) if starts_at_the_pin else (first, second))
    return 1, robot.joints[row[0]]


def _with_ties(robot: Robot, names: list[str], joint: Edge) -> Edge | None:
    """Coupled, driven or limited freedoms stay apart, unless they are the turn and the slide of a screw."""
    particular = {name for name in names if _is_particular(robot.joints[name])}
    ties = {key: tie for key, tie in robot.ties.items() if not tie.weights.keys().isdisjoint(names)}
    if not ties:
        return None if particular else joint
    own = [key for key, tie in ties.items() if tie.weights.keys() == set(names)]
    if joint.kind.letter != "C" or len(own) != 1:
        return None
    turn, slide = sorted(names, key=lambda name: robot.joints[name].kind.is_slide)
    if slide in particular or any(slide in tie.weights for key, tie in ties.items() if key not in own):
        return None
    weights = robot.ties.pop(own[0]).weights
    sense = np.sign(np.dot(_axis(robot.joints[turn]), _axis(robot.joints[slide])))
    return replace(joint, type="helical", pitch=float(-tau * sense * weights[turn] / weights[slide]))


def _is_particular(edge: Edge) -> bool:
    return bool(edge.driven or edge.limits or edge.position)


def _axis(edge: Edge) -> Array:
    assert edge.axis is not None
    return edge.axis


def _one_joint(edges: Sequence[Edge], were_one: bool) -> Edge | None:
    """A slide and a square hinge are a pin in a slot only if they `were_one` joint before."""
    word = "".join(edge.kind.letter or "?" for edge in edges)
    hinges = [edge for edge in edges if edge.kind.is_hinge]
    turns = [_axis(edge) for edge in hinges]
    slides = [_axis(edge) for edge in edges if edge.kind.is_slide]
    if rank(turns, 1e-6) < len(turns) or rank(slides, 1e-6) < len(slides):
        return None
    if word in ("RP", "PR") and sine_between(turns[0], slides[0]) < _EXACT:
        return replace(hinges[0], type="cylindrical")
    if word in ("PR", "RP") and abs(turns[0] @ slides[0]) < _EXACT and were_one:
        sense = 1 if word == "PR" else -1
        return replace(hinges[0], type="slot", axis=sense * slides[0], normal=sense * turns[0])
    if sorted(word) == list("PPR") and np.abs(np.array(slides) @ turns[0]).max() < _EXACT:
        return replace(hinges[0], type="planar")
    if "".join(sorted(word)) in ("PPPRRR", "PPPS"):
        return replace(edges[-1], type="free", axis=None)
    if word in ("RR", "RRR") and (centre := _meeting_point(hinges)) is not None:
        if word == "RR":
            return replace(hinges[0], type="universal", at=centre, axis2=turns[1])
        return replace(hinges[0], type="spherical", at=centre, axis=None)
    return None


def _meeting_point(hinges: Sequence[Edge]) -> Array | None:
    across = np.vstack([np.eye(3) - np.outer(_axis(hinge), _axis(hinge)) for hinge in hinges])
    offsets = np.array([hinge.at - hinges[0].at for hinge in hinges])
    wanted = np.einsum("nij,nj->ni", across.reshape(-1, 3, 3), offsets).ravel()
    shift = np.linalg.lstsq(across, wanted)[0]
    is_met = np.abs(across @ shift - wanted).max() <= _EXACT * np.abs(offsets).max() + 1e-14
    return hinges[0].at + shift if is_met else None
