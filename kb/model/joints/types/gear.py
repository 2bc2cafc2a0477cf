"""Two wheels whose teeth touch along `axis`, its x, with `normal` as its z."""

from typing import TYPE_CHECKING

from kb.model.joints.record import JointType, touching_circles
from kb.text import Text

if TYPE_CHECKING:
    from kb.model.joint import Joint
    from kb.model.joints.chain import ScrewChain
    from kb.model.joints.contacts import Bearings


def _freedoms(joint: "Joint") -> tuple[str, ...]:
    return ("Rx", "Ty", "Tx", "Ry", "Rz") if joint.crowned else TYPE.freedoms


def _screws(joint: "Joint", bearings: "Bearings") -> "ScrewChain":
    from kb.model.joints.contacts import gear_chain

    return gear_chain(joint, bearings).named(_freedoms(joint))


TYPE = JointType(
    name="gear",
    title=Text("gear", "зубчатая"),
    position=9,
    aliases=("зубчатая", "зацепление", "зубчатое зацепление"),
    pairs=("ЦЦ3", "ЦЖ3"),
    freedoms=("Rx", "Ty", "Tx"),
    axes={"x": "axis", "z": "normal"},
    takes=("centres", "teeth", "module", "pressure_angle", "crowned"),
    places=("at", "centres"),
    letter="K",
    symbol="gear",
    contact=_screws,
    own_freedoms=_freedoms,
    own_geometry=touching_circles,
)
