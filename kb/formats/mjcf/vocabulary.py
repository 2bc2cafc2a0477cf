"""What is read of an MJCF file. A geom is only weighed, so it is named with what is not kept."""

from kb.formats.mjcf.actuators import SHORTCUTS
from kb.formats.robots.accounting import Vocabulary

_POSE = "pos quat axisangle euler xyaxes zaxis"
_PARTS = "body frame site joint freejoint inertial"
_EQUALITY = "name class active"
_ACTUATOR = (
    "name class joint jointinparent tendon gear ctrlrange ctrllimited forcerange forcelimited inheritrange "
    "kp kv dampratio gainprm biasprm gaintype biastype dyntype"
)

VOCABULARY: Vocabulary = {
    **dict.fromkeys(
        ("mujoco", "mujocoinclude"), ("model", "compiler option default worldbody tendon equality actuator")
    ),
    "compiler": (
        "angle eulerseq coordinate autolimits inertiafromgeom inertiagrouprange settotalmass boundmass "
        "boundinertia balanceinertia exactmeshinertia meshdir assetdir strippath",
        "",
    ),
    "option": ("gravity", "flag"),
    "flag": ("gravity equality constraint", ""),
    "default": ("class", f"default joint site equality tendon {' '.join(SHORTCUTS)}"),
    "default/equality": ("active", ""),
    "default/tendon": ("", ""),
    "worldbody": ("childclass", _PARTS),
    "body": (f"name childclass {_POSE}", _PARTS),
    "frame": (f"class childclass {_POSE}", _PARTS),
    "site": (f"name class fromto {_POSE}", ""),
    "joint": ("name class type pos axis range limited ref", ""),
    "freejoint": ("name", ""),
    "inertial": (f"mass diaginertia fullinertia {_POSE}", ""),
    "tendon": ("", "fixed spatial"),
    "fixed": ("name class", "joint"),
    "fixed/joint": ("joint coef", ""),
    "spatial": ("name class range limited", "site"),
    "spatial/site": ("site", ""),
    "equality": ("", "connect weld joint tendon"),
    "connect": (f"{_EQUALITY} body1 body2 site1 site2 anchor", ""),
    "weld": (f"{_EQUALITY} body1 body2 site1 site2 anchor relpose", ""),
    "equality/joint": (f"{_EQUALITY} joint1 joint2 polycoef", ""),
    "equality/tendon": (f"{_EQUALITY} tendon1 tendon2 polycoef", ""),
    "actuator": ("", " ".join(SHORTCUTS)),
    **dict.fromkeys(SHORTCUTS, (_ACTUATOR, "")),
}
