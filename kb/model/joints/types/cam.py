"""Two profiles that touch along `axis`, its x, with `normal` as its z."""

from typing import TYPE_CHECKING, Any

from kb.errors import KbError
from kb.model.joints.record import JointType, Seat, touching_circles
from kb.text import msg

if TYPE_CHECKING:
    from kb.model.joint import Joint
    from kb.model.joints.chain import ScrewChain
    from kb.model.joints.contacts import Bearings


def _freedoms(joint: "Joint") -> tuple[str, ...]:
    return ("Ty", "Tx", "Ry", "Rz", "Rx") if joint.crowned else TYPE.freedoms


def _screws(joint: "Joint", bearings: "Bearings") -> "ScrewChain":
    from kb.model.joints.cams import cam_chain

    return cam_chain(joint, bearings)


def _check(joint: "Joint") -> None:
    if joint.profile is not None and len(joint.profile) < 4:
        raise KbError(msg("a profile needs four points or more."))
    if joint.profile and joint.law:
        raise KbError(msg("give a `profile` or a `law`, not both."))
    if joint.phase is not None and not joint.law:
        raise KbError(msg("a `phase` needs a `law`."))


def _pair(joint: "Joint") -> str:
    """A table or a law replaces the first link's side."""
    sides = (joint.centres or ())[bool(joint.profile or joint.law) :]
    return "ЦП4" if "flat" in sides else TYPE.pairs[0]


def _geometry(joint: "Joint", seat: Seat) -> dict[str, Any]:
    return touching_circles(joint, seat) | {"law": None, "phase": None}


TYPE = JointType(
    name="cam",
    title=msg("cam"),
    position=8,
    aliases=("кулачок", "кулачковая"),
    pairs=("ЦЦ3", "ЦЖ3", "ЦП4"),
    freedoms=("Ty", "Tx", "Rz", "Rx"),
    axes={"x": "axis", "z": "normal"},
    takes=("centres", "profile", "law", "phase", "crowned"),
    places=("at", "centres", "profile"),
    letter="K",
    symbol="cam",
    contact=_screws,
    own_freedoms=_freedoms,
    own_pair=_pair,
    own_check=_check,
    own_geometry=_geometry,
)
