"""From a planar mechanism's Assur groups to the stages that solve it."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from kb.kinematics.planar.dyads import KINDS
from kb.kinematics.planar.poses import Setting
from kb.kinematics.planar.stages import BLOCK, DyadStage, InputStage, PassiveStage
from kb.kinematics.trajectory import StuckError
from kb.loops.plane import Plane
from kb.model.joints.types import type_of
from kb.model.mechanism import Mechanism
from kb.model.topology import welded_bodies
from kb.structure.assur import Group, decompose

if TYPE_CHECKING:
    from kb.kinematics.planar.groups import GroupStage
    from kb.kinematics.planar.survey import Stage


class Step(NamedTuple):
    """A stage in closed form, without its dimensions: an input, a passive link or a dyad."""

    letters: str
    links: tuple[str, ...]
    bases: tuple[str, ...]
    joints: tuple[str, ...]

    def stage(self, setting: Setting) -> InputStage | PassiveStage | DyadStage:
        places = list(map(setting.where, self.joints, self.letters))
        if len(places) == 3:
            dyad = KINDS[self.letters](places[0], places[1], places[2], setting.size)
            return DyadStage(self.links, self.bases, self.joints[1], dyad, 1.0 - 2 * (dyad.sine < 0))
        if len(places) == 2:
            return PassiveStage(self.links, self.bases, (places[0], places[1]))
        joint, turning = setting.mechanism.joints[self.joints[0]], self.letters == "R"
        gain = next(each.gain for each in setting.drive.inputs if each.joint == self.joints[0])
        is_reversed = setting.bodies[joint.links[0]] != self.bases[0]
        is_upside_down = turning and setting.sheet.normal.dot(joint.axis) < 0
        gain = gain if is_reversed == is_upside_down else -gain
        return InputStage(self.links, self.bases, turning, places[0], gain)

    def is_degenerate(self, setting: Setting) -> bool:
        """With two hinges in one place or two slides in parallel, a link is not fixed by them."""
        places = list(map(setting.where, self.joints, self.letters))
        return any(
            abs(a - b if one == "R" else (a / b).imag * setting.size) < setting.coincident
            for one, other, a, b in zip(self.letters, self.letters[1:], places, places[1:], strict=False)
            if one == other
        )


def dyadic_steps(mechanism: Mechanism, plane: Plane) -> list[Step] | None:
    """If the structure shows that inputs and dyads alone place every link."""
    try:
        steps = [step for step in _Planner(mechanism, plane, None).steps() if isinstance(step, Step)]
    except StuckError:
        return None
    return None if any(len(step.joints) == 2 for step in steps) else steps


def stages_of(setting: Setting) -> list["Stage"]:
    """Raises `StuckError` where the whole loop closure has to be followed, or might as well be."""
    steps = _Planner(setting.mechanism, setting.plane, setting).steps()
    return [step.stage(setting) if isinstance(step, Step) else step for step in steps]


class _Planner:
    def __init__(self, mechanism: Mechanism, plane: Plane, setting: Setting | None) -> None:
        """Without a `setting` it reads no dimension, and is stuck at whatever has no closed form."""
        kinds = [type_of(joint) for joint in mechanism.joints.values()]
        if not plane.holds(mechanism) or (not setting and any(kind.is_contact for kind in kinds)):
            raise StuckError
        self.mechanism, self.plane, self.setting = mechanism, plane, setting
        self.bodies = welded_bodies(mechanism)
        self.inputs = [name for name, joint in mechanism.joints.items() if joint.driven]
        self.waiting = list(self.inputs)
        self.placed = {self.bodies[mechanism.ground]}
        self.rollers = dict(self._rollers()) if any(kind.has_profile for kind in kinds) else {}
        self.pairs = sum(len(j.links) - 1 for j in mechanism.joints.values() if not type_of(j).is_weld)
        self.pairs += len(mechanism.couplings)
        """Those that no stage has taken yet, with the couplings."""
        self.followed = 0
        """The freedoms of the joints that are left to continuation."""

    def steps(self) -> list["Step | GroupStage"]:
        steps: list[Step | GroupStage] = [*self._inputs()]
        # Higher groups in a row are followed together, which is quicker than one by one.
        higher: list[str] = []
        for group in decompose(self.mechanism, self.plane.freedoms, [*self.rollers.items()]).groups:
            bodies = sorted({self.bodies[link] for link in group.links} - self.rollers.keys())
            step = self._closed_form(group, bodies)
            if step and not (self.setting and step.is_degenerate(self.setting)):
                steps += [*self._higher(higher), step]
                self.pairs -= len(set(step.joints))
            else:
                higher += bodies
            self.placed.update(bodies)
            if inputs := [*self._inputs()]:
                steps += [*self._higher(higher, [link for each in inputs for link in each.links]), *inputs]
        counts = {len(step.joints) for step in steps if isinstance(step, Step)}
        if higher and 3 not in counts:
            raise StuckError
        steps += self._higher(higher)
        # A link that two inputs move alike would pass for passive.
        doubtful = len(self.inputs) > 1 and 2 in counts
        if self.waiting or doubtful or self.pairs or self.placed != set(self.bodies.values()):
            raise StuckError
        return steps

    def _rollers(self) -> Iterator[tuple[str, str]]:
        """Each with the link that it spins on."""
        from kb.kinematics.inputs import idle_freedoms
        from kb.loops.closure import Closure

        for idle in idle_freedoms(Closure(self.mechanism), self.plane):
            roller = self.bodies[idle.links[0]]
            for name in (name for name in idle.joints if self._letters(name) == "R"):
                yield roller, next(end for end in self._ends(name) if end != roller)

    def _higher(self, bodies: list[str], later: Sequence[str] = ()) -> Iterator["GroupStage"]:
        """One stage for these bodies, if any, and the rollers between them; it empties the list."""
        if not bodies:
            return
        if not self.setting:
            raise StuckError
        # Imported here, so that a plain linkage does not wait for them.
        from kb.kinematics.planar.groups import GroupStage
        from kb.kinematics.spatial.following import check_size

        for roller in sorted(self.rollers.keys() - self.placed):
            around = {
                end for ends in map(self._ends, self.mechanism.joints) if roller in ends for end in ends
            }
            if around - {roller} <= self.placed.difference(later):
                bodies.append(roller)
                self.placed.add(roller)
        stage = GroupStage(self.setting, tuple(bodies), self.placed.difference(bodies, later))
        bodies.clear()
        self.waiting = [name for name in self.waiting if name not in stage.driven]
        self.pairs -= sum(len(joint.links) - 1 for joint in stage.joints.values()) + len(stage.couplings)
        self.followed += sum((len(j.links) - 1) * type_of(j).dof for j in stage.joints.values())
        check_size(self.followed)
        yield stage

    def _ends(self, name: str) -> list[str]:
        return [self.bodies[link] for link in self.mechanism.joints[name].links]

    def _letters(self, *names: str) -> str:
        return "".join(type_of(self.mechanism.joints[name]).letter for name in names)

    def _inputs(self) -> Iterator[Step]:
        """Those that have one link placed, and then those that they carry."""
        while ready := [name for name in self.waiting if len(set(self._ends(name)[:2]) - self.placed) == 1]:
            self.waiting.remove(name := ready[0])
            if self._letters(name) not in ("R", "P"):
                raise StuckError
            link, base = sorted(self._ends(name)[:2], key=self.placed.__contains__)
            self.placed.add(link)
            self.pairs -= 1
            yield Step(self._letters(name), (link,), (base,), (name,))

    def _outer(self, group: Group, body: str) -> list[tuple[str, str]]:
        """The joints that hold a body of the group, each with a placed body on its other side."""
        holders = {name: [end for end in self._ends(name) if end in self.placed] for name in group.joints}
        return [(name, ends[0]) for name, ends in holders.items() if ends and body in self._ends(name)]

    def _closed_form(self, group: Group, bodies: list[str]) -> Step | None:
        outer = [self._outer(group, body) for body in bodies]
        if [len(joints) for joints in outer] == [2] and len(group.joints) == 2:
            joints, bases = zip(*outer[0], strict=True)
            if self._letters(*joints) == "RR":
                return Step("RR", (bodies[0],), bases, joints)
            return self._slotted(bodies[0], *outer[0]) or self._slotted(bodies[0], *reversed(outer[0]))
        if [len(joints) for joints in outer] != [1, 1] or len(group.joints) != 3:
            return None
        sides = [(body, *joints[0]) for body, joints in zip(bodies, outer, strict=True)]
        (one, first, near), (other, last, far) = sorted(sides, key=lambda side: self._letters(side[1]) != "R")
        joints = (first, next(name for name in group.joints if name not in (first, last)), last)
        letters = self._letters(*joints)
        return Step(letters, (one, other), (near, far), joints) if letters in KINDS else None

    def _slotted(self, body: str, held: tuple[str, str], slotted: tuple[str, str]) -> Step | None:
        """A link on a lower pair and a slot is a dyad, with a block that turns on the pin and slides."""
        (joint, base), (slot, other) = held, slotted
        if (letter := self._letters(joint)) not in ("R", "P") or not type_of(
            self.mechanism.joints[slot]
        ).is_slot:
            return None
        if self._ends(slot)[1] == body:
            return Step(letter + "RP", (body, BLOCK + slot), (base, other), (joint, slot, slot))
        return Step("RP" + letter, (BLOCK + slot, body), (other, base), (slot, slot, joint))
