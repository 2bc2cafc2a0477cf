"""From the root of a robot file to a mechanism: read, assemble what is open, fuse what is one joint."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from kb.errors import KbError, quoted
from kb.formats.description import listed
from kb.formats.registry import Source
from kb.formats.robots.describing import description, move_to
from kb.formats.robots.fusing import fuse
from kb.formats.robots.includes import Includes
from kb.formats.robots.joining import join_as_filed, join_as_typed
from kb.formats.robots.robot import Robot
from kb.formats.robots.templates import refuse_xacro
from kb.formats.table.headings import one_slip_apart
from kb.formats.xml import Node
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array
from kb.text import msg

_EXACT, ROUNDING = 1e-6, 2e-3
_PLACED = ("joint", "link", "body", "frame", "site", "origin", "pose", "axis", "axis2", "xyz", "mimic")
_LOCKED = msg("These joints count as movable, though their limits are equal and lock them: {names}.")
_UNSOUND = msg("The limits of these joints are not two numbers, the lower first, and are not kept: {names}.")
_UNREAL = msg("A negative mass or moment of inertia is impossible, so these links have no mass: {names}.")
_MISSPELT = msg("These words are not of the format and were not read: {names}.")


def read_robot(
    source: Source, gather: Callable[[Node, str, Includes], Robot], placing_words: str
) -> Mechanism:
    """`placing_words` are the format's words that place a joint, in which a misspelling is looked for."""
    refuse_xacro(source.root)
    folder = source.path.parent if source.path else None
    robot = gather(source.root, source.name, Includes(folder, source.options.include_path))
    if source.path and source.root.tag == "robot":
        join_as_filed(robot, source.path)
    for typed in source.options.join:
        join_as_typed(robot, typed)
    _note_doubts(robot, _misspelt(source.root, placing_words.split()))
    _assemble(robot)
    if robot.spare_links:
        fuse(robot)
    return Mechanism.from_dict(description(robot)).with_notes(*robot.notes, *robot.unread.notes())


def _note_doubts(robot: Robot, misspelt: Iterator[str]) -> None:
    """What is read otherwise than its author may expect. A mass that no body can have is dropped."""
    unreal = [link for link, mass in robot.masses.items() if min(mass.mass, *mass.six_moments()[:3]) < 0]
    for link in unreal:
        del robot.masses[link]
    ranges = {name: edge.limits[1] - edge.limits[0] for name, edge in robot.joints.items() if edge.limits}
    for names, note in (
        ([name for name, room in ranges.items() if room < _EXACT], _LOCKED),
        (robot.unsound_limits, _UNSOUND),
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


def _assemble(robot: Robot) -> None:
    """Move it to the nearest pose that meets every constraint."""
    gaps = {name: edge.gap for name, edge in robot.joints.items() if edge.gap is not None}
    offsets = {name: tie.offset for name, tie in robot.ties.items() if tie.offset}
    if not gaps and not offsets:
        return

    names, mechanism = listed([*gaps, *offsets]), Mechanism.from_dict(description(robot, in_full=True))
    try:
        move_to(robot, _closed(robot, mechanism, gaps, offsets))
    except KbError as error:
        place = msg("the model cannot be assembled at {names}")
        raise error.within(place.format(names=names)) from None
    note = msg("The file's default pose is not closed at {names}, so the model was assembled first.")
    robot.notes.append(note.format(names=names))


def _closed(
    robot: Robot, mechanism: Mechanism, gaps: dict[str, Array], offsets: dict[str, float]
) -> Mechanism:
    """A simulator's constraints give a little, so files get by with sites that can never quite meet."""
    from kb.loops.closure import Closure, assemble

    followers = {list(tie.weights)[-1] for tie in robot.ties.values()}
    if offsets and (leaders := {name for tie in robot.ties.values() for name in tie.weights} - followers):
        with suppress(KbError):  # A loop may need them to move.
            return assemble(mechanism, gaps, offsets, held=sorted(leaders))
    closure = Closure(mechanism, gaps, offsets)
    pose, left = closure.close(closure.drawn)
    if not _EXACT < left < ROUNDING:
        return assemble(mechanism, gaps, offsets)
    note = msg(
        "A gap of {share:.1g} of the loop's size cannot be closed, and was taken for rounding in the file."
    )
    robot.notes.append(note.format(share=float(left)))
    return closure.moved(pose)
