"""A ball in a socket: it turns every way about `at`."""

from kb.model.joints.record import JointType
from kb.text import msg

_ALIASES = (
    "S", "3С", "Сф", "ball", "ball and socket", "сферическая", "сферический", "шаровая", "шаровой",
)  # fmt: skip

TYPE = JointType(
    name="spherical",
    title=msg("spherical"),
    position=6,
    aliases=_ALIASES,
    pairs=("ШЛ3",),
    freedoms=("Rx", "Ry", "Rz"),
    letter="S",
    symbol="ball",
    formats={"mjcf": ("ball",), "sdf": ("ball",)},
)
