"""What follows from a mechanism's structure and axes. It is found once, and serves any dimensions."""

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import Any

from kb.kinematics.directions import Arm, link_arms
from kb.kinematics.drive import Drive, drive_of, driven_freedoms, most_steps
from kb.kinematics.planar.planning import Step, dyadic_steps
from kb.kinematics.planar.poses import Sheet
from kb.kinematics.reading.equal_links import four_joint_loops, has_near_equal_links
from kb.loops.plane import find_plane
from kb.model.joints.chain import ScrewChain
from kb.model.joints.freedoms import joint_chains
from kb.model.joints.types import type_of
from kb.model.mechanism import Mechanism
from kb.model.topology import welded_bodies
from kb.numerics.tolerances import EXACT

_MOST_KEPT = 32
_kept: dict[Hashable, "Plan"] = {}


class Plan:
    def __init__(self, mechanism: Mechanism) -> None:
        chains = joint_chains(mechanism)
        self.mechanism = mechanism = _spelt_out(mechanism, chains)
        """The one that it was made for."""
        self.plane = find_plane(mechanism, EXACT, chains)
        self.sheet = self.plane and Sheet(self.plane)
        self.links, self.bodies = mechanism.links, welded_bodies(mechanism)
        self.most_steps = most_steps(mechanism)
        self._driven = list(driven_freedoms(mechanism, chains))
        self._loops = four_joint_loops(mechanism)
        self._drive: Drive | None = None

    def drive(self, size: float) -> Drive | None:
        """None if no joint is driven. Only a slide's depends on the size."""
        if self._driven and not (self._drive and all(each.turning for each in self._driven)):
            self._drive = drive = drive_of(self.mechanism, self._driven, size)
            return drive
        return self._drive

    def takes_as_typed(self, places: Mapping[str, Sequence[float]]) -> bool:
        """A quick test that the reading of geometry would leave the joints at these x and y."""
        is_plain = self.steps and self.sheet and self.sheet.is_xy
        return bool(is_plain) and not has_near_equal_links(self._loops, places)

    @cached_property
    def steps(self) -> list[Step] | None:
        """Of a planar linkage that inputs and dyads alone place."""
        return dyadic_steps(self.mechanism, self.plane) if self.plane and self._driven else None

    @cached_property
    def arms(self) -> dict[str, Arm]:
        return link_arms(self.mechanism) if self.plane else {}

    @cached_property
    def cylinders(self) -> dict[str, tuple[str, str]]:
        """The two pins of each driven cylinder."""
        slides = (x.joint for x in self._driven if type_of(self.mechanism.joints[x.joint]).is_slide)
        return {name: pins for name in slides if (pins := self.mechanism.slide_pins(name))}


def shared_plan(mechanism: Mechanism) -> Plan | None:
    """One plan for all linkages of hinges, slides and slots that differ only in where joints are drawn."""
    kinds = map(type_of, mechanism.joints.values())
    if mechanism.couplings or not all(kind.suits_plane and not kind.is_contact for kind in kinds):
        return None
    structure = (
        mechanism.ground,
        *(
            (name, *(vars(joint) | {"at": None, "drives": joint.drives and str(joint.drives)}).values())
            for name, joint in mechanism.joints.items()
        ),
        *((name, point.link) for name, point in mechanism.points.items()),
    )
    if not (plan := _kept.get(structure)):
        if len(_kept) >= _MOST_KEPT:
            _kept.clear()
        plan = _kept[structure] = Plan(mechanism)
    return plan


def _spelt_out(mechanism: Mechanism, chains: Mapping[str, ScrewChain]) -> Mechanism:
    """A pair's code that stands for a plain hinge or slide becomes that type, and a cam or a gear gets the
    centres that it took from its links' bearings."""
    changes: dict[str, dict[str, Any]] = {name: dict(x.found) for name, x in chains.items() if x.found}
    for name, joint in mechanism.joints.items():
        if type_of(joint).is_code and chains[name].dof == 1:
            turn, slide = chains[name].screws[0].turn, chains[name].screws[0].slide
            if turn.any() != slide.any():
                kind = "revolute" if turn.any() else "prismatic"
                changes[name] = {"type": kind, "axis": tuple((turn + slide).tolist()), "normal": None}
    joints = {name: mechanism.joints[name].model_copy(update=change) for name, change in changes.items()}
    return mechanism.model_copy(update={"joints": mechanism.joints | joints}) if joints else mechanism
