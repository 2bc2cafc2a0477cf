"""From the root of a robot file to a mechanism: read, assemble what is open, fuse what is one joint."""

from collections.abc import Callable, Iterator

import numpy as np

from kb.errors import KbError, quoted
from kb.formats.description import listed
from kb.formats.registry import Source
from kb.formats.robots.fusing import fuse
from kb.formats.robots.includes import Includes, refuse_xacro
from kb.formats.robots.robot import Robot
from kb.formats.table.headings import one_slip_apart
from kb.formats.xml import Node
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array
from kb.text import msg

_EXACT, _ROUNDING = 1e-6, 2e-3
_PLACED = ("joint", "link", "body", "frame", "site", "origin", "pose", "axis", "axis2", "xyz", "mimic")
_LOCKED = msg(
    "Limits are not read, so these joints move here, though their limits are equal and lock them: {names}."
)
_UNREAL = msg("A negative mass or moment of inertia is impossible, so these links have no mass: {names}.")
_MISSPELT = msg("These words are not of the format and were not read: {names}.")


def read_robot(
    source: Source, gather: Callable[[Node, str, Includes], Robot], placing_words: str
) -> Mechanism:
    """`placing_words` are the format's words that place a joint, in which a misspelling is looked for."""
    refuse_xacro(source.root)
    robot = gather(source.root, source.name, Includes(source.folder))
    _note_doubts(robot, _misspelt(source.root, placing_words.split()))
    mechanism = _assembled(robot, Mechanism.from_dict(robot.description()))
    if robot.spare_links:
        fuse(robot)
        kept = {link for edge in robot.joints.values() for link in edge.links}
        bodies = {link: body for link, body in mechanism.to_dict().get("bodies", {}).items() if link in kept}
        mechanism = Mechanism.from_dict(mechanism.to_dict() | robot.structure() | {"bodies": bodies})
    return mechanism.with_notes(*robot.notes)


def _note_doubts(robot: Robot, misspelt: Iterator[str]) -> None:
    """What is read otherwise than its author may expect. A mass that no body can have is dropped."""
    unreal = [link for link, mass in robot.masses.items() if min(mass.mass, *mass.six_moments()[:3]) < 0]
    for link in unreal:
        del robot.masses[link]
    for names, note in (
        (robot.locked, _LOCKED),
        (unreal, _UNREAL),
        (list(dict.fromkeys(misspelt)), _MISSPELT),
    ):
        if names:
            robot.notes.append(note.format(names=listed(names)))


def _misspelt(root: Node, known: list[str]) -> Iterator[str]:
    """Unknown words are passed over, so a slip in one that places a joint would leave it at its default."""
    placed = (node for node in root.iter() if node.tag in _PLACED)
    words = {word: None for node in placed for word in (*node.attrib, *(child.tag for child in node))}
    for word in words:
        if word not in known and not word[-1].isdigit():  # An equality has `joint1`.
            yield from (
                f"{quoted(word)} ({right}?)" for right in known if one_slip_apart(word.lower(), right)
            )


def _assembled(robot: Robot, mechanism: Mechanism) -> Mechanism:
    """In the nearest pose that meets every constraint; the robot's joints are moved there too."""
    gaps = {name: edge.gap for name, edge in robot.joints.items() if edge.gap is not None}
    offsets = {name: tie.offset for name, tie in robot.ties.items() if tie.offset}
    if not gaps and not offsets:
        return mechanism

    names = listed([*gaps, *offsets])
    try:
        mechanism = _closed(robot, mechanism, gaps, offsets)
    except KbError as error:
        place = msg("the model cannot be assembled at {names}")
        raise error.within(place.format(names=names)) from None
    for name, edge in robot.joints.items():
        joint = mechanism.joints[name]
        edge.at = np.array(joint.at)
        edge.axis = None if edge.axis is None else np.array(joint.axis)
        edge.axis2 = None if edge.axis2 is None else np.array(joint.axis2)
    note = msg("The file's default pose is not closed at {names}, so the model was assembled first.")
    robot.notes.append(note.format(names=names))
    return mechanism


def _closed(
    robot: Robot, mechanism: Mechanism, gaps: dict[str, Array], offsets: dict[str, float]
) -> Mechanism:
    """A simulator's constraints give a little, so files get by with sites that can never quite meet."""
    from kb.loops.closure import Closure, assemble

    closure = Closure(mechanism, gaps, offsets)
    pose, left = closure.close(closure.drawn)
    if not _EXACT < left < _ROUNDING:
        return assemble(mechanism, gaps, offsets)
    note = msg(
        "A gap of {share:.1g} of the loop's size cannot be closed, and was taken for rounding in the file."
    )
    robot.notes.append(note.format(share=float(left)))
    return closure.moved(pose)
