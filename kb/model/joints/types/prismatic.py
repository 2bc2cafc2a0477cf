"""A slide: it moves along `axis`."""

from kb.model.joints.record import JointType
from kb.text import msg

_ALIASES = (
    "P", "П", "Р", "T", "Т", "1П", "slider", "slide", "sliding", "translational", "ползун",
    "поступательная", "поступательный", "пост", "поступ",
)  # fmt: skip

TYPE = JointType(
    name="prismatic",
    title=msg("prismatic"),
    position=2,
    aliases=_ALIASES,
    pairs=("ЦЖ1", "ШЖ1", "ЦС1"),
    freedoms=("Tz",),
    axes={"z": "axis"},
    places=(),
    letter="P",
    symbol="slide",
    formats={"urdf": ("prismatic",), "mjcf": ("slide",), "sdf": ("prismatic",)},
)
