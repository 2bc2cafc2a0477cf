"""A flat on a flat, with `axis` as their normal."""

from kb.model.joints.record import JointType
from kb.text import msg

TYPE = JointType(
    name="planar",
    title=msg("planar"),
    position=7,
    aliases=("E", "Пл", "3Пл", "плоскостная", "плоская"),
    pairs=("ПП3",),
    freedoms=("Tx", "Ty", "Rz"),
    axes={"z": "axis"},
    letter="E",
    symbol="plate",
    formats={"urdf": ("planar",)},
)
