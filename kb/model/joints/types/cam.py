"""Two profiles that touch along `axis`, its x, with `normal` as its z."""

from typing import TYPE_CHECKING

from kb.errors import KbError
from kb.model.joints.record import JointType, touching_circles
from kb.text import Text

if TYPE_CHECKING:
    from kb.model.joint import Joint
    from kb.model.joints.chain import ScrewChain
    from kb.model.joints.contacts import Bearings


def _freedoms(joint: "Joint") -> tuple[str, ...]:
    return ("Ty", "Tx", "Ry", "Rz", "Rx") if joint.crowned else TYPE.freedoms


def _screws(joint: "Joint", bearings: "Bearings") -> "ScrewChain":
    from kb.model.joints.contacts import cam_chain

    return cam_chain(joint, bearings).named(_freedoms(joint))


def _check(joint: "Joint") -> None:
    if joint.profile is not None and len(joint.profile) < 4:
        raise KbError("a profile needs four points or more.", "в профиле нужно не менее четырёх точек.")


TYPE = JointType(
    name="cam",
    title=Text("cam", "кулачковая"),
    position=8,
    aliases=("кулачок", "кулачковая"),
    pairs=("ЦЦ3", "ЦЖ3"),
    freedoms=("Ty", "Tx", "Rx"),
    axes={"x": "axis", "z": "normal"},
    takes=("centres", "profile", "law", "phase", "crowned"),
    places=("at", "centres", "profile"),
    letter="K",
    symbol="cam",
    contact=_screws,
    own_freedoms=_freedoms,
    own_check=_check,
    own_geometry=touching_circles,
)
