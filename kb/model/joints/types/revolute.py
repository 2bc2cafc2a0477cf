"""A hinge: it turns about `axis` through `at`."""

from kb.model.joints.record import JointType
from kb.text import msg

_ALIASES = (
    "R", "В", "B", "V", "1В", "hinge", "pin", "pivot", "rotary", "rotational", "turning", "continuous",
    "шарнир", "вращательная", "вращательный", "вращ", "вр", "цилиндрический шарнир",
    "шарнир цилиндрический", "плоский шарнир",
)  # fmt: skip

TYPE = JointType(
    name="revolute",
    title=msg("revolute"),
    position=1,
    aliases=_ALIASES,
    pairs=("ШЛ1", "КК1", "КС1"),
    freedoms=("Rz",),
    axes={"z": "axis"},
    letter="R",
    symbol="hinge",
    formats={"urdf": ("continuous", "revolute"), "mjcf": ("hinge",), "sdf": ("revolute", "continuous")},
)
