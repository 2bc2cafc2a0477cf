"""Two wheels whose teeth touch along `axis`, its x, with `normal` as its z."""

from typing import TYPE_CHECKING, Any

from kb.errors import KbError
from kb.model.joints.record import JointType, Seat, touching_circles
from kb.text import msg

if TYPE_CHECKING:
    from kb.model.joint import Joint
    from kb.model.joints.chain import ScrewChain
    from kb.model.joints.contacts import Bearings


def _freedoms(joint: "Joint") -> tuple[str, ...]:
    return ("Rx", "Ty", "Tx", "Ry", "Rz") if joint.crowned else TYPE.freedoms


def _screws(joint: "Joint", bearings: "Bearings") -> "ScrewChain":
    from kb.model.joints.meshes import gear_chain

    return gear_chain(joint, bearings)


def _check(joint: "Joint") -> None:
    if joint.module and not joint.teeth:
        raise KbError(msg("a `module` needs the `teeth`."))
    if joint.teeth and max(joint.teeth) <= 0:
        raise KbError(msg("at least one number of `teeth` must be positive."))


def _pair(joint: "Joint") -> str:
    return "ЦП4" if "flat" in (joint.centres or ()) or 0 in (joint.teeth or ()) else TYPE.pairs[0]


def _geometry(joint: "Joint", seat: Seat) -> dict[str, Any]:
    return touching_circles(joint, seat) | {"teeth": None, "module": None}


TYPE = JointType(
    name="gear",
    title=msg("gear"),
    position=9,
    aliases=("зубчатая", "зацепление", "зубчатое зацепление"),
    pairs=("ЦЦ3", "ЦЖ3", "ЦП4"),
    freedoms=("Rx", "Ty", "Tx", "Rz"),
    axes={"x": "axis", "z": "normal"},
    takes=("centres", "teeth", "module", "pressure_angle", "crowned"),
    places=("at", "centres"),
    letter="K",
    symbol="gear",
    contact=_screws,
    own_freedoms=_freedoms,
    own_pair=_pair,
    own_check=_check,
    own_geometry=_geometry,
)
