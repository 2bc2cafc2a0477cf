"""A pin of the second link in a straight slot of the first: it runs along `axis` and turns about `normal`."""

from typing import TYPE_CHECKING

from kb.errors import KbError
from kb.model.joints.record import JointType
from kb.text import msg

if TYPE_CHECKING:
    from kb.model.joint import Joint

_ALIASES = (
    "RP", "PS", "pin slot", "pin in slot", "pin in a slot", "half joint", "паз", "прорезь", "палец в пазу",
    "палец-паз", "палец в прорези",
)  # fmt: skip


def _check(joint: "Joint") -> None:
    if joint.normal is None and not any(joint.axis[:2]):
        raise KbError(
            msg(
                "a slot needs its direction as `axis`; one along z also needs the pin's direction as "
                "`normal`."
            )
        )


TYPE = JointType(
    name="slot",
    title=msg("pin in a slot"),
    position=7,
    aliases=_ALIASES,
    pairs=("ШЖ2",),
    freedoms=("Tx", "Rz"),
    axes={"x": "axis", "z": "normal"},
    symbol="slot",
    own_check=_check,
)
