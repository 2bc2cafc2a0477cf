"""The pairs: what the enumeration finds, with the standing that the paper gives each."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from kb.pairs.bodies import Body, Spindle
from kb.pairs.complexes import Freedoms, spell
from kb.pairs.enumeration import Constraint, crossed_tightly, enumerate_constraints
from kb.pairs.notation import pick_pair
from kb.pairs.overlaps import spin_range
from kb.resources import read_seed
from kb.text import Text, msg


@dataclass(frozen=True)
class Pair:
    code: str
    variant: int
    """Tells apart the constraints that have one overlap and one number of freedoms."""
    status: str
    """`retained` or `dropped` by the paper, its `fixed` connection, or an `extension`."""
    reason: Text | None
    """Why it is dropped."""
    contact: str
    freedoms: Freedoms
    first_order_dof: int
    bodies: tuple[Body, Body]
    """In the order of the code's letters. The first lies above the second."""
    description: Text
    uses: Text | None
    recipe: str

    @property
    def overlap(self) -> str:
        return self.code[:2]

    @property
    def slug(self) -> str:
        variant = [self.variant] if "(" in self.code else []
        return "-".join(map(str, [*(body.surface.name for body in self.bodies), self.dof, *variant]))

    @property
    def dof(self) -> int:
        return len(self.freedoms)

    @property
    def complex(self) -> str:
        """Empty for the screw and the fixed connection."""
        return spell(self.freedoms)

    @property
    def is_usual(self) -> bool:
        """One of the paper's 36, or an extension that is in daily use."""
        return self.status == "retained" or (self.status == "extension" and self.uses is not None)

    @property
    def is_convention(self) -> bool:
        """A point contact whose spin the paper takes as blocked."""
        return self.contact == "point" and "Rz" not in self.freedoms

    @property
    def spin_range(self) -> float | None:
        """Radians either way before the sample bodies of a point contact jam; None if they never do."""
        return spin_range(*(body.curvatures for body in self.bodies)) if self.contact == "point" else None


def _stem(constraint: Constraint) -> str:
    return f"{constraint.overlap}{len(constraint.freedoms)}"


def _described(constraint: Constraint) -> Text:
    first, second = constraint.bodies
    if constraint.contact == "point":
        words = msg("{a} and {b} touching at one point")
        return words.format(a=first.name, b=second.name)
    roles = [
        msg("a meridian") if _meridian_is_shared(body, other) else msg("a section")
        for body, other in ((first, second), (second, first))
    ]
    return msg(
        "{a} and {b} sharing an arc: {role_a} of the first, {role_b} of the second",
        a=first.name,
        b=second.name,
        role_a=roles[0],
        role_b=roles[1],
    )


def _meridian_is_shared(body: Body, other: Body) -> bool:
    """The bodies' curvatures cancel along their line of contact."""
    along = "xy".index(body.axis) if isinstance(body, Spindle) else 0
    return body.curvatures[along] + other.curvatures[along] == 0


def _pair(constraint: Constraint, code: str, variant: int, entry: dict[str, Any]) -> Pair:
    return Pair(
        code=code,
        variant=variant,
        status=entry.get("status", "retained"),
        reason=entry.get("reason"),
        contact=constraint.contact,
        freedoms=constraint.freedoms,
        first_order_dof=constraint.first_order_dof,
        bodies=constraint.bodies,
        description=entry.get("bodies") or _described(constraint),
        uses=entry.get("uses"),
        recipe=constraint.recipe,
    )


@cache
def all_pairs() -> tuple[Pair, ...]:
    """The paper's 42 constraints, the fixed connection and every extension; most freedoms first."""
    found = {constraint.recipe: constraint for constraint in enumerate_constraints()}
    pairs, taken = [], set()
    for entry in read_seed("pairs/constraints.toml")["constraints"]:
        constraint = crossed_tightly(found[entry["recipe"]]) if entry.get("tight") else found[entry["recipe"]]
        if entry.get("unstable"):
            entry["reason"] = msg("unstable")
        if repeated := entry.get("repeats"):
            entry["reason"] = msg("repeats {code}", code=_stem(found[repeated]))
        # Of two variants, the one that is kept goes by the bare code.
        variant = entry.get("variant", 1)
        suffix = f"({variant})" if "variant" in entry and "reason" in entry else ""
        pairs.append(_pair(constraint, _stem(constraint) + suffix, variant, entry))
        taken.add(constraint.identity)
    for constraint in found.values():
        if constraint.freedoms and constraint.identity not in taken:
            variant = 1 + sum(pair.code.startswith(_stem(constraint)) for pair in pairs)
            code = _stem(constraint) + (f"({variant})" if variant > 1 else "")
            pairs.append(_pair(constraint, code, variant, {"status": "extension"}))
            taken.add(constraint.identity)
    return tuple(sorted(pairs, key=lambda pair: -pair.dof))


def find_pair(typed: str) -> Pair:
    """The pair of a code or a slug in any spelling; `NotFoundError` offers the nearest.

    >>> find_pair("ball-groove-3").freedoms
    ('Rx', 'Tx', 'Ry')
    """
    return pick_pair(typed, all_pairs())
