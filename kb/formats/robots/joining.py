"""Closing a robot's loops by joining named frames: as the user asks, or as the YAML file beside it says."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from kb.errors import KbError
from kb.formats import limits
from kb.formats.decoding import decode
from kb.formats.description import listed, within
from kb.formats.robots import poses
from kb.formats.robots.robot import Edge, Robot, known
from kb.numerics.arrays import Array
from kb.text import msg, printable

_KEYS = ("closed_loop", "type", "name_mot", "joint_name", "joint_type")
_IS_RIGID = {"3d": False, "6d": True}
_MAX_YAML_BYTES = 2**20
_RETYPED = {"SPHERICAL": ("spherical", ""), "FIXED": ("fixed", ""), "CARDAN": ("universal", "XY")} | {
    f"UJOINT_{a}{b}": ("universal", a + b) for a in "XYZ" for b in "XYZ" if a != b
}
"""The types that the file may give a joint, with the axes of the joint's frame that they turn about."""


def join_as_typed(robot: Robot, typed: str) -> None:
    with within(f"--join {printable(typed)}"):
        words = [word.strip() for word in typed.split(",")]
        if len(words) not in (2, 3):
            raise KbError(msg("name two frames, as in A,B for a ball joint or A,B,6d for a rigid one."))
        _join(robot, *(*words, "3d")[:3])


def _frames(robot: Robot) -> dict[str, tuple[str, Array]]:
    """By name, with the link that carries each. A joint stands for the frame of its second link."""
    links = {link: (link, frame) for link, frame in robot.frames.items()}
    joints = {name: links[edge.links[1]] for name, edge in robot.joints.items() if edge.links[1] in links}
    return joints | links | robot.points


def _join(robot: Robot, first: str, second: str, kind: str) -> None:
    frames = _frames(robot)
    seats = [known(name, frames, msg("link or frame")) for name in (first, second)]
    is_rigid = known(kind.lower(), _IS_RIGID, msg("type of joint"))
    if seats[0][0] == seats[1][0]:
        raise KbError(msg("a joint joins two different links."))
    robot.close_loop(f"{first}={second}"[:190], seats[0], seats[1], is_rigid)


def join_as_filed(robot: Robot, urdf: Path) -> None:
    """By `NAME.yaml` or `robot.yaml`. The latter may be another robot's, so then a misfit is only a note."""
    own = [urdf.with_suffix(".yaml"), urdf.with_suffix(".yml")]
    for path in filter(Path.is_file, [*own, urdf.parent / "robot.yaml"]):
        with within(name := printable(path.name)):
            text = decode(limits.read_limited(path))[0]
            if not re.search(r"\b(closed_loop|name_mot)\b", text):
                continue
            content = _parsed(text)
            pairs, frames = _pairs(content), _frames(robot)
            if path not in own and not all(frame in frames for pair in pairs for frame in pair):
                note = msg("{file} names frames that this robot lacks, and is not used.")
                return robot.notes.append(note.format(file=name))
            _apply(robot, content, pairs)
        note = msg("Loops and drives are taken from {file}.")
        robot.notes.append(note.format(file=name))
        if others := [printable(str(key)) for key in content if key not in _KEYS]:
            note = msg("These keys of {file} are not kept: {names}.")
            robot.notes.append(note.format(file=name, names=listed(others)))
        break
    return None


def _parsed(text: str) -> Mapping[Any, Any]:
    import yaml

    limits.check_size(len(text), _MAX_YAML_BYTES)
    try:
        content = yaml.load(text, yaml.BaseLoader)  # Every value stays text, as names are.
    except yaml.YAMLError as error:
        line = getattr(getattr(error, "problem_mark", None), "line", 0) + 1
        fault = KbError(msg("this is not valid YAML."))
        raise fault.within(msg("line {number}", number=line)) from None
    except RecursionError:
        raise limits.too_deep(limits.MAX_NESTING) from None
    return content if isinstance(content, dict) else {}


def _words(value: Any, key: str, count: int | None = None) -> list[str]:
    """One word may stand for `count` of them."""
    words = [value] * (1 if count is None else count) if value and isinstance(value, str) else value or []
    if not isinstance(words, list) or not all(isinstance(word, str) for word in words):
        raise KbError(msg("expected a list of names.")).within(key)
    if count is not None and len(words) != count:
        fault = msg("expected {n} entries, not {given}.")
        raise KbError(fault.format(n=count, given=len(words))).within(key)
    return words


def _pairs(content: Mapping[Any, Any]) -> list[list[str]]:
    pairs = content.get("closed_loop") or []
    if not isinstance(pairs, list) or not all(isinstance(pair, list) for pair in pairs):
        fault = msg("expected pairs of frames, as in [[A, B]].")
        raise KbError(fault).within("closed_loop")
    return [_words(pair, "closed_loop", 2) for pair in pairs]


def _apply(robot: Robot, content: Mapping[Any, Any], pairs: list[list[str]]) -> None:
    names = _words(content.get("joint_name"), "joint_name")
    for name, word in zip(names, _words(content.get("joint_type"), "joint_type", len(names)), strict=True):
        old = known(name, robot.joints, msg("joint"))
        kind, letters = known(word.upper(), _RETYPED, msg("type of joint"))
        axes = [poses.direction(robot.frames[old.links[1]], np.eye(3)["XYZ".index(x)]) for x in letters]
        axis, axis2 = axes or (None, None)
        robot.joints[name] = Edge(kind, old.links, old.at, axis, axis2)
    for word in _words(content.get("name_mot"), "name_mot"):
        moving = {name: edge for name, edge in robot.joints.items() if edge.kind.dof}
        # The tools that write these files also take a part of a name.
        for name in [word] if word in moving else [name for name in moving if word in name] or [word]:
            with within("name_mot"):
                known(name, moving, msg("joint")).driven = True
    for (first, second), kind in zip(
        pairs, _words(content.get("type") or "6d", "type", len(pairs)), strict=True
    ):
        with within("closed_loop"):
            _join(robot, first, second, kind)
