"""`kb rationalize`: removing overconstraint."""

from collections.abc import Iterable
from typing import Any

from typing_extensions import TypedDict

from kb.errors import KbError, LimitError, quoted
from kb.geometry.screws import spelt_direction, unit
from kb.kinematics.reading import read_geometry
from kb.model.joint import Joint
from kb.model.joints.types import JOINT_TYPES
from kb.model.link_names import quoted_link
from kb.model.mechanism import Mechanism
from kb.pairs.selection import CONTACTS
from kb.structure.analysis import check_size
from kb.structure.rationalize.changes import Change
from kb.structure.rationalize.options import Option, self_aligning_designs
from kb.text import Text, join, msg

DEFAULT_OPTIONS = 20
MAX_OPTIONS = 100

_HIGHER_PAIRS = {
    "ШЖ4": (msg("ball in a groove"), ("ШЖ4",)),
    "ЦП4": (msg("cylinder on a plane"), ("ЦП4",)),
    "ШП5": (msg("ball on a plane"), ("ШП5",)),
    "cam": (msg("crowned cam"), ("ШЦ5", "ШП5", "ШЖ5")),
    "gear": (msg("crowned gear"), ("ШЦ5", "ШШ5", "ШЖ5")),
}


class NewJoint(TypedDict):
    joint: str
    was: str
    type: str
    pairs: list[str]
    """The pairs that realise it, the usual one first."""
    description: Text


class CureOption(TypedDict):
    changes: dict[str, str]
    contact: str
    """The least sturdy contact among the new joints."""
    joints: list[NewJoint]
    mechanism: dict[str, Any]


class Rationalized(TypedDict):
    redundant: int
    mobility: int
    options: list[CureOption]
    notes: list[Text]


def rationalize(
    mechanism: Mechanism,
    lock: str | Iterable[str] = (),
    surface_only: bool = False,
    top: int = DEFAULT_OPTIONS,
    tolerance: float | None = None,
) -> Rationalized:
    """The `top` self-aligning designs: fewest changes first, then the sturdiest contacts.

    `lock` names joints to leave alone, besides the driven ones; a name may hold several, with commas.
    """
    if not 1 <= top <= MAX_OPTIONS:
        raise (LimitError if top > MAX_OPTIONS else KbError)(
            msg(
                "The number of options is from 1 to {most}, not {given}.", most=MAX_OPTIONS, given=quoted(top)
            )
        )
    check_size(mechanism)
    fitted = read_geometry(mechanism, tolerance)
    found = self_aligning_designs(fitted, _names(lock, mechanism), surface_only, top)
    return {
        "redundant": found.redundant,
        "mobility": found.mobility,
        "options": [_option(option, fitted) for option in found.options],
        "notes": list(dict.fromkeys([*mechanism.notes, *fitted.notes, *found.notes])),
    }


def summary(option: CureOption) -> Text:
    """The changes in one line, as in `B → spherical, C → universal`."""
    return join(", ", (join(" → ", (new["joint"], _short_title(new["type"]))) for new in option["joints"]))


def _names(lock: str | Iterable[str], mechanism: Mechanism) -> list[str]:
    given = [lock] if isinstance(lock, str) else map(str, lock)
    names = (name for item in given for name in ([item] if item in mechanism.joints else item.split(",")))
    return [name.strip() for name in names if name.strip()]


def _option(option: Option, original: Mechanism) -> CureOption:
    joints = [
        _new_joint(name, option.mechanism.joints[name], change, original)
        for name, change in option.changes.items()
    ]
    contacts = {change.contact for change in option.changes.values()}
    return {
        "changes": {new["joint"]: new["type"] for new in joints},
        "contact": max(contacts & set(CONTACTS), key=CONTACTS.index, default="surface"),
        "joints": joints,
        "mechanism": option.mechanism.to_dict(),
    }


def _title(kind: str) -> Text:
    return _HIGHER_PAIRS[kind][0] if kind in _HIGHER_PAIRS else JOINT_TYPES[kind].title


def _short_title(kind: str) -> Text | str:
    return _title(kind) if kind in JOINT_TYPES else kind


def _new_joint(name: str, joint: Joint, change: Change, original: Mechanism) -> NewJoint:
    old = original.joints[change.site.edge.joint]
    first, second = (quoted_link(link, original.name) for link in joint.links[:2])
    parts = [_title(joint.type)]
    if joint.at is not None and not change.is_crowning:
        parts += _placing(joint, first, second)
    if change.contact == "cross":
        parts.append(msg("with surface contact, two hinges ШЛ1 and a cross"))
    if len(old.links) > 2:
        hinge = msg("between {first} and {second} of the compound hinge {name}")
        parts.append(hinge.format(first=first, second=second, name=quoted(change.site.edge.joint)))
    return {
        "joint": name,
        "was": old.type,
        "type": joint.type,
        "pairs": list(
            _HIGHER_PAIRS[joint.type][1] if joint.type in _HIGHER_PAIRS else JOINT_TYPES[joint.type].pairs
        ),
        "description": join("; ", parts),
    }


def _placing(joint: Joint, first: Text, second: Text) -> list[Text]:
    words = {
        "spherical": None,
        "planar": msg("normal {axis}"),
        "universal": msg("axis {axis} in {first}, axis {axis2} in {second}"),
        "ШЖ4": msg("the groove runs along {axis} in {first}"),
        "ЦП4": msg("the plane of {first} has the normal {normal}, the cylinder lies along {axis}"),
        "ШП5": msg("the plane of {first} has the normal {normal}"),
    }.get(joint.type, msg("axis {axis}"))
    directions = {
        key: spelt_direction(unit(getattr(joint, key)))
        for key in ("axis", "axis2", "normal")
        if getattr(joint, key)
    }
    return [words.format(first=first, second=second, **directions)] if words else []
