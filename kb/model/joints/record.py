"""`JointType`: all that the program knows about one type of joint. It loads without NumPy."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from kb.errors import KbError, quoted
from kb.text import Text, msg

if TYPE_CHECKING:
    from numpy.random import Generator

    from kb.model.joint import Joint
    from kb.model.joints.chain import ScrewChain
    from kb.model.joints.contacts import Bearings
    from kb.numerics.arrays import Array

Symbol = Literal[
    "weld", "hinge", "slide", "sleeve", "screw", "cross", "ball", "plate", "ring", "cam", "gear",
    "slot", "ball on patch", "roller on patch",
]  # fmt: skip
_PARALLEL = 1e-12
"""One less the cosine, below which two typed directions are the same but for round-off."""


class Seat(NamedTuple):
    """Where a joint of a bare structure is put: a place and two square directions, none of them special."""

    at: "Array"
    axis: "Array"
    across: "Array"
    random: "Generator"


@dataclass(frozen=True, kw_only=True, eq=False)
class JointType:
    """The screws, the checks and the properties all follow from the freedoms and the keys that place them.

    >>> slot = JointType(name="slot", title=Text("slot", "паз"), freedoms=("Tx", "Rz"),
    ...                  axes={"x": "axis", "z": "normal"})
    >>> slot.dof, slot.directions, slot.is_pin
    (2, ('axis', 'normal'), False)
    """

    name: str
    title: Text
    freedoms: tuple[str, ...]
    """Rx…Tz in the joint's own axes. Slides are fixed in the first link, and turns pass through `at`."""
    axes: Mapping[str, str] = field(default_factory=dict)
    """The key that gives each of its own axes. The rest are square to these; with none, the ground's."""
    pairs: tuple[str, ...] = ()
    """Codes of the pairs that give its motion, the usual one first."""
    aliases: tuple[str, ...] = ()
    """What else people call it. A table of joints may use them; a mechanism file is told the name."""
    position: int = 100
    """In lists of types."""
    takes: tuple[str, ...] = ()
    """Keys that only some types have. With `pitch`, its turn advances along the axis."""
    needs: tuple[str, ...] = ()
    """Keys that must be given wherever `at` is."""
    places: tuple[str, ...] = ("at",)
    """Keys that hold places on which its motion depends; a slide moves alike wherever it is drawn."""
    letter: str = ""
    """In formulas such as RSSR."""
    symbol: Symbol = "ball on patch"
    formats: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Its names in each robot format that has it: the first is written, and none means no element at all.
    In any other format it becomes a row of simpler joints."""
    is_code: bool = False
    """A pair of the classification, which may leave out a direction that its motion does not depend on."""

    contact: "Callable[[Joint, Bearings], ScrewChain] | None" = None
    """The screws of profiles or teeth, which depend on the bearings of their links."""
    own_freedoms: "Callable[[Joint], tuple[str, ...]] | None" = None
    """Where a key of the joint changes its freedoms."""
    own_pair: "Callable[[Joint], str] | None" = None
    """Where a key of the joint chooses among its pairs."""
    own_check: "Callable[[Joint], None] | None" = None
    """Raises `KbError` for keys that do not fit together."""
    own_geometry: "Callable[[Joint, Seat], dict[str, Any]] | None" = None
    """Its keys in a bare structure, where directions and a pitch are not enough."""

    @cached_property
    def dof(self) -> int:
        return len(self.freedoms)

    @cached_property
    def directions(self) -> tuple[str, ...]:
        """Keys that hold directions on which its motion depends."""
        return tuple(self.axes.values())

    @cached_property
    def is_contact(self) -> bool:
        """Profiles or teeth, whose point of contact travels over both links."""
        return self.contact is not None

    @cached_property
    def has_profile(self) -> bool:
        """A contact that pushes along the normal of one profile, as a cam does, and not by teeth."""
        return "profile" in self.takes

    @cached_property
    def is_screw(self) -> bool:
        return "pitch" in self.takes

    @cached_property
    def is_weld(self) -> bool:
        return not self.freedoms

    @cached_property
    def is_free(self) -> bool:
        return self.dof == 6

    @cached_property
    def is_hinge(self) -> bool:
        """It only turns about `axis`."""
        return self._along_axis == "R" and not self.is_screw

    @cached_property
    def is_slide(self) -> bool:
        """It only slides along `axis`."""
        return self._along_axis == "T"

    @cached_property
    def is_slot(self) -> bool:
        """It slides along `axis` and turns about `normal`, which is z unless given."""
        return self.freedoms == ("Tx", "Rz") and self.directions == ("axis", "normal") and not self.is_code

    @cached_property
    def is_pin(self) -> bool:
        """It only turns, so that `at` stays one place of both links."""
        return {freedom[0] for freedom in self.freedoms} == {"R"} and not (self.is_screw or self.is_contact)

    @cached_property
    def is_ball(self) -> bool:
        return self.is_pin and self.dof == 3

    @cached_property
    def suits_plane(self) -> bool:
        """One of the joints that planar mechanisms are made of."""
        return self.is_hinge or self.is_slide or self.is_weld or self.is_slot or self.is_contact

    @property
    def _along_axis(self) -> str:
        is_plain = self.dof == 1 and self.axes.get(self.freedoms[0][1]) == "axis" and not self.is_code
        return self.freedoms[0][0] if is_plain else ""

    def bears_no_moment(self, in_plane: bool = False) -> bool:
        """About `at`: at all, or about the normal of a planar mechanism's plane."""
        turns = sum(freedom[0] == "R" for freedom in self.freedoms)
        return turns == 3 or (in_plane and (self.is_hinge or self.is_slot or self.is_contact))

    def freedoms_of(self, joint: "Joint") -> tuple[str, ...]:
        return self.own_freedoms(joint) if self.own_freedoms else self.freedoms

    def pair_of(self, joint: "Joint") -> str | None:
        """The code of the pair that this joint is."""
        return self.own_pair(joint) if self.own_pair else next(iter(self.pairs), None)

    def check(self, joint: "Joint") -> None:
        """That a joint with a place has the keys that its motion needs."""
        for key in self.needs:
            if getattr(joint, key) is None:
                raise KbError(msg("{key} is missing.", key=quoted(key)))
        # A pair's code or a contact may need only one of its directions, which its screws know.
        for key in () if self.is_code or self.is_contact else ("axis2", "normal"):
            if (other := getattr(joint, key)) and _parallel(joint.axis, other):
                raise KbError(msg("`axis` and `{key}` are parallel.", key=key))
        if self.own_check:
            self.own_check(joint)

    def check_freedoms(self, joint: "Joint", freedoms: Iterable[str], name: str = "") -> None:
        """That it has these."""
        own = self.freedoms_of(joint)
        for freedom in (each for each in freedoms if each not in own):
            raise KbError(
                msg(
                    "{freedom} cannot be driven: a joint of the type {type} has the freedoms {own}.",
                    freedom=quoted(f"{name}.{freedom}" if name else freedom),
                    type=joint.type,
                    own=", ".join(own) or "∅",
                )
            )

    def general_keys(self, joint: "Joint", seat: Seat) -> dict[str, Any]:
        """Its keys besides `at` and `axis` in a bare structure. Those that were given are kept."""
        if self.own_geometry:
            return self.own_geometry(joint, seat)
        keys: dict[str, Any] = {
            key: tuple(seat.across.tolist())
            for key in self.directions
            if key != "axis" and (not getattr(joint, key) or _parallel(tuple(seat.axis), getattr(joint, key)))
        }
        if self.is_screw:
            keys["pitch"] = seat.random.uniform(20, 100) if joint.pitch is None else joint.pitch
        return keys


def _parallel(first: tuple[float, ...], second: tuple[float, ...]) -> bool:
    dot = sum(a * b for a, b in zip(first, second, strict=True))
    return abs(dot) / math.hypot(*first) / math.hypot(*second) > 1 - _PARALLEL


def touching_circles(joint: "Joint", seat: Seat) -> dict[str, Any]:
    """The geometry of a contact in a bare structure."""
    near, far = seat.random.uniform(10, 40, 2)
    centres = (seat.at - near * seat.across, seat.at + far * seat.across)
    return {"centres": tuple(tuple(centre.tolist()) for centre in centres), "normal": None, "profile": None}
