"""No constraint at all: a body that floats."""

from kb.model.joints.record import JointType
from kb.text import msg

TYPE = JointType(
    name="free",
    title=msg("free"),
    position=10,
    freedoms=("Tx", "Ty", "Tz", "Rx", "Ry", "Rz"),
    places=(),
    symbol="ring",
    formats={"urdf": ("floating",), "mjcf": ("free",), "sdf": ()},
)
