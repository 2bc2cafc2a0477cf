"""Hooke's joint: it turns about `axis` of the first link and `axis2` of the second."""

from kb.model.joints.record import JointType
from kb.text import msg

_ALIASES = (
    "U", "2С", "cardan", "hooke", "шарнир гука", "кардан", "карданная", "карданный",
    "сферическая с пальцем",
)  # fmt: skip

TYPE = JointType(
    name="universal",
    title=msg("universal"),
    position=5,
    aliases=_ALIASES,
    pairs=("ШЛ2", "ШК2", "КК2"),
    freedoms=("Rx", "Ry"),
    axes={"x": "axis", "y": "axis2"},
    takes=("axis2",),
    needs=("axis2",),
    letter="U",
    symbol="cross",
    formats={"sdf": ("universal", "revolute2")},
)
