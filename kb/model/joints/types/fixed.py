"""A weld: the two links move as one."""

from kb.model.joints.record import JointType
from kb.text import msg

TYPE = JointType(
    name="fixed",
    title=msg("fixed"),
    position=0,
    aliases=("weld", "welded", "rigid", "неподвижная", "неподвижное", "жёсткая", "жёсткое"),
    pairs=("ШЛ0",),
    freedoms=(),
    places=(),
    symbol="weld",
    formats={"urdf": ("fixed",), "sdf": ("fixed",)},
)
