"""From a planar mechanism's Assur groups to the stages that solve it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from kb.errors import LimitError
from kb.kinematics.drive import Drive
from kb.kinematics.planar.dyads import KINDS
from kb.kinematics.planar.linkage import Linkage
from kb.kinematics.planar.poses import Setting, Sheet
from kb.kinematics.planar.stages import DyadStage, InputStage, PassiveStage
from kb.kinematics.trajectory import StuckError
from kb.loops.plane import Plane
from kb.model.joints.freedoms import joint_dof
from kb.model.mechanism import Mechanism
from kb.model.topology import welded_bodies
from kb.structure.assur import Group, decompose

if TYPE_CHECKING:
    from kb.kinematics.planar.linkage import Stage

_LETTERS = {"revolute": "R", "prismatic": "P", "cam": "K", "gear": "K", "fixed": ""}
_APART = 1e-6


def linkage_of(
    mechanism: Mechanism, plane: Plane, drive: Drive, size: float, tolerance: float, rounding: float
) -> Linkage | None:
    """None where the whole loop closure has to be followed, or might as well be."""
    if any(joint.type not in _LETTERS for joint in mechanism.joints.values()):
        return None
    origin = mechanism.joints[drive.lead.joint].at
    assert origin is not None
    sheet = Sheet(origin, size, tuple((plane.axes[0] + 1j * plane.axes[1]).tolist()), plane.normal)
    setting = Setting(mechanism, plane, sheet, welded_bodies(mechanism), drive, tolerance, rounding)
    with suppress(StuckError, LimitError):
        linkage = Linkage(setting, stages := _Planner(setting).stages())
        if linkage.is_corrected and not linkage.change_points:
            # The flat pose that it was corrected for is beyond its limits, so it stays as typed.
            return Linkage(setting, stages, corrects=False)
        return linkage
    return None


class _Planner:
    def __init__(self, setting: Setting) -> None:
        self.setting, self.mechanism = setting, setting.mechanism
        self.sheet, self.bodies = setting.sheet, setting.bodies
        self.waiting = list(setting.drive.inputs)
        self.placed = {self.bodies[self.mechanism.ground]}
        self.rollers = dict(self._rollers())
        self.pairs = sum(len(j.links) - 1 for j in self.mechanism.joints.values() if _LETTERS[j.type])
        self.pairs += len(self.mechanism.couplings)
        """Those that no stage has taken yet, with the couplings."""
        self.followed = 0
        """The freedoms of the joints that are left to continuation."""

    def stages(self) -> list["Stage"]:
        stages: list[Stage] = [*self._inputs()]
        # Higher groups in a row are followed together, which is quicker than one by one.
        higher: list[str] = []
        for group in decompose(self.mechanism, self.setting.plane.freedoms, [*self.rollers.items()]).groups:
            bodies = sorted({self.bodies[link] for link in group.links} - self.rollers.keys())
            if closed_form := self._closed_form(group, bodies):
                stages += [*self._higher(higher), closed_form]
                self.pairs -= len(bodies) + 1
            else:
                higher += bodies
            self.placed.update(bodies)
            if inputs := [*self._inputs()]:
                stages += [*self._higher(higher, [link for each in inputs for link in each.links]), *inputs]
        if higher and not any(isinstance(stage, DyadStage) for stage in stages):
            raise StuckError
        stages += self._higher(higher)
        # A link that two inputs move alike would pass for passive.
        doubtful = len(self.setting.drive.inputs) > 1 and any(isinstance(x, PassiveStage) for x in stages)
        if self.waiting or doubtful or self.pairs or self.placed != set(self.bodies.values()):
            raise StuckError
        return stages

    def _rollers(self) -> Iterator[tuple[str, str]]:
        """Each with the link that it spins on."""
        if any(joint.type == "cam" for joint in self.mechanism.joints.values()):
            from kb.kinematics.inputs import idle_freedoms
            from kb.loops.closure import Closure

            for idle in idle_freedoms(Closure(self.mechanism), self.setting.tolerance):
                roller = self.bodies[idle.links[0]]
                for name in (name for name in idle.joints if self._letters(name) == "R"):
                    yield roller, next(end for end in self._ends(name) if end != roller)

    def _higher(self, bodies: list[str], later: Sequence[str] = ()) -> Iterator["Stage"]:
        """One stage for these bodies, if any, and the rollers between them; it empties the list."""
        if not bodies:
            return
        # Imported here, so that a plain linkage does not wait for them.
        from kb.kinematics.planar.groups import GroupStage
        from kb.kinematics.spatial.following import check_size

        for roller in sorted(self.rollers.keys() - self.placed):
            around = {
                end
                for name in self.mechanism.joints
                if roller in self._ends(name)
                for end in self._ends(name)
            }
            if around - {roller} <= self.placed.difference(later):
                bodies.append(roller)
                self.placed.add(roller)
        stage = GroupStage(self.setting, tuple(bodies), self.placed.difference(bodies, later))
        bodies.clear()
        self.waiting = [x for x in self.waiting if x.joint not in stage.driven]
        self.pairs -= sum(len(joint.links) - 1 for joint in stage.joints.values()) + len(stage.couplings)
        self.followed += sum((len(j.links) - 1) * joint_dof(j) for j in stage.joints.values())
        check_size(self.followed)
        yield stage

    def _where(self, name: str) -> complex:
        joint = self.mechanism.joints[name]
        assert joint.at is not None
        return self.sheet.place(joint.at) if joint.type == "revolute" else self.sheet.direction(joint.axis)

    def _ends(self, name: str) -> list[str]:
        return [self.bodies[link] for link in self.mechanism.joints[name].links]

    def _inputs(self) -> Iterator[InputStage]:
        """Those that have one link placed, and then those that they carry."""
        while ready := [x for x in self.waiting if len(set(self._ends(x.joint)[:2]) - self.placed) == 1]:
            self.waiting.remove(each := ready[0])
            first, second = self._ends(each.joint)[:2]
            base, link, gain = (
                (first, second, each.gain) if first in self.placed else (second, first, -each.gain)
            )
            if not each.turning:
                gain /= self.sheet.size
            elif self.sheet.normal @ self.mechanism.joints[each.joint].axis < 0:
                gain = -gain
            self.placed.add(link)
            self.pairs -= 1
            yield InputStage((link,), (base,), each.turning, self._where(each.joint), gain)

    def _outer(self, group: Group, body: str) -> list[tuple[str, str]]:
        """The joints that hold a body of the group, each with a placed body on its other side."""
        holders = {name: [end for end in self._ends(name) if end in self.placed] for name in group.joints}
        return [(name, ends[0]) for name, ends in holders.items() if ends and body in self._ends(name)]

    def _letters(self, *names: str) -> str:
        return "".join(_LETTERS[self.mechanism.joints[name].type] for name in names)

    def _closed_form(self, group: Group, bodies: list[str]) -> DyadStage | PassiveStage | None:
        if not all(self._letters(name) in ("R", "P") for name in group.joints):
            return None
        outer = [self._outer(group, body) for body in bodies]
        if [len(joints) for joints in outer] == [2]:
            (first, near), (last, far) = outer[0]
            hinges = self._where(first), self._where(last)
            if self._letters(first, last) == "RR" and abs(hinges[0] - hinges[1]) > _APART:
                return PassiveStage((bodies[0],), (near, far), hinges)
        if [len(joints) for joints in outer] != [1, 1] or len(group.joints) != 3:
            return None
        sides = [(body, *joints[0]) for body, joints in zip(bodies, outer, strict=True)]
        (one, first, near), (other, last, far) = sorted(sides, key=lambda side: self._letters(side[1]) != "R")
        middle = next(name for name in group.joints if name not in (first, last))
        kind, places = self._letters(first, middle, last), [self._where(x) for x in (first, middle, last)]
        for letters, (a, b) in ((kind[:2], places[:2]), (kind[1:], places[1:])):
            if (letters == "RR" and abs(a - b) < _APART) or (letters == "PP" and abs((a / b).imag) < _APART):
                return None
        if kind not in KINDS:
            return None
        return DyadStage((one, other), (near, far), middle, KINDS[kind](*places))
