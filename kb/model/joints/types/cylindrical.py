"""A sleeve on a shaft: it turns about `axis` and slides along it."""

from kb.model.joints.record import JointType
from kb.text import msg

TYPE = JointType(
    name="cylindrical",
    title=msg("cylindrical"),
    position=4,
    aliases=("C", "Ц", "2Ц", "цилиндрическая", "цилиндрический"),
    pairs=("ЦЖ2",),
    freedoms=("Tz", "Rz"),
    axes={"z": "axis"},
    letter="C",
    symbol="sleeve",
)
