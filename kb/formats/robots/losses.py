"""The notes on what a written robot file does not hold, or holds in another way."""

from collections.abc import Iterable

from kb.formats.description import keys_of, listed
from kb.formats.robots.layout import Layout
from kb.model.joint import Joint
from kb.model.joints.types import type_of
from kb.text import Text, msg

_IN_THE_STEPS = (
    *("type", "links", "at", "axis", "axis2", "normal", "pitch", "centres", "crowned", "driven", "drives"),
    *("profile", "law", "phase", "limits", "drawn_position", "actuators"),
)
"""The keys of a joint that are written, or that have a note of their own. Any other is named as lost."""
_MADE_UP = msg("Simulators need masses, so these links were given made-up ones: {names}.")
_RENAMED = msg("The format does not allow these names, so they are changed: {names}.")
_SPLIT = msg(
    "The format lacks these joints, so each is written as a row of simpler ones that moves alike: {names}."
)
_PROFILE = msg(
    "The format has no cam profile; the circle that fits it in the drawn pose stands for it in: {names}."
)
_UNWRITTEN = msg("The format has no place for: {names}.")


def notes_on(layout: Layout, lacks: Iterable[str] = ()) -> list[Text]:
    """`lacks` names what this format has no place for; what none has is added."""
    mechanism, joints = layout.mechanism, layout.mechanism.joints
    typed = {key for joint in mechanism.to_dict()["joints"].values() for key in joint}
    typed |= {"stroke"} if "drives" in typed else set()
    found = {
        _MADE_UP: layout.made_up,
        _RENAMED: layout.renamed,
        _SPLIT: [passage.name for passage in layout.tree + layout.loops if len(passage.steps) > 1],
        _PROFILE: [name for name, joint in joints.items() if joint.profile or joint.law],
        _UNWRITTEN: [*lacks, *["loads"] * bool(mechanism.loads)]
        + [key for key in keys_of(Joint) if key in typed and key not in _IN_THE_STEPS],
    }
    return layout.notes + [note.format(names=listed(names, 20)) for note, names in found.items() if names]


def of_joints(key: str, names: Iterable[str]) -> list[str]:
    """For `lacks`: a key that is lost on these joints, if there are any."""
    return [f"{key} ({shown})"] if (shown := listed(names)) else []


def of_the_world(layout: Layout) -> list[str]:
    """Only in URDF is `world` a link, with a mass."""
    return ["mass (world)"] * ("world" in layout.masses)


def of_balls(layout: Layout) -> list[str]:
    """Only MJCF limits a ball, or drives it as a whole."""
    wide = {name: joint for name, joint in layout.mechanism.joints.items() if type_of(joint).dof > 1}
    return of_joints("limits", (name for name, joint in wide.items() if joint.limits)) + of_joints(
        "driven", (name for name, joint in wide.items() if joint.driven and not joint.drives)
    )
