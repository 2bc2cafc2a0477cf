"""A screw: it turns about `axis` and advances by `pitch` in a turn."""

from kb.model.joints.record import JointType
from kb.text import msg

TYPE = JointType(
    name="helical",
    title=msg("helical"),
    position=3,
    aliases=("H", "screw", "винт", "винтовая", "винтовой"),
    pairs=("СС1",),
    freedoms=("Rz",),
    axes={"z": "axis"},
    takes=("pitch",),
    needs=("pitch",),
    letter="H",
    symbol="screw",
    formats={"sdf": ("screw",)},
)
