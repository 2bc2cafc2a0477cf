"""The symbols of cams and gears, and of the couplings that stand for gears, racks, belts and ropes."""

from collections.abc import Sequence

import numpy as np

from kb.drawing.scheme_shapes import across, arc, circle, direction, norm, placed
from kb.drawing.scheme_sheet import Sheet
from kb.geometry.screws import cross
from kb.model.joint import Joint
from kb.model.joints.chain import Screw
from kb.model.mechanism import Coupling
from kb.numerics.arrays import Array

_PARALLEL = 1e-3
"""The sine below which two shafts look parallel."""
_WORM_RATIO = 4
"""The ratio above which the faster of two wheels on skew axes is drawn as a worm."""
_BEVEL_FACE = 0.25
"""The width of a bevel wheel's face, as a share of the distance to the apex."""


def _centres(sheet: Sheet, name: str, joint: Joint) -> list[Array | None]:
    """None for a flat face. Where the file gives no centres, a gear is round its link's hinge."""
    if joint.centres:
        return [None if centre == "flat" else np.array(centre) for centre in joint.centres]
    hinges = [_hinges(sheet, link) if sheet.kind(name).symbol == "gear" else [] for link in joint.links]
    return [found[0] if len(found) == 1 else sheet.at[name] for found in hinges]


def _hinges(sheet: Sheet, link: str) -> list[Array]:
    names = sheet.joints_of[link][:12]
    return [sheet.at[name] for name in names if sheet.kind(name).is_hinge]


def _radial(sheet: Sheet, name: str, joint: Joint, centres: list[Array | None]) -> Array:
    """The direction at right angles to both outlines at the contact."""
    arms = [sheet.at[name] - centre for centre in centres if centre is not None]
    longest = max(arms, key=norm, default=np.zeros(3))
    return across(
        sheet.axis(joint), longest if norm(longest) > 1e-6 * sheet.unit else joint.normal or sheet.up
    )


def _face(sheet: Sheet, name: str, link: str, mate: str, centre: Array | None, along: Array) -> Array:
    """The ends of a flat face or a rack, long enough for the contact's travel."""
    at, reach = sheet.at[name], 9 * sheet.unit
    low, high = sheet.travel(at if centre is None else centre, mate, link, along) or (-reach, reach)
    if link != sheet.ground and len(hinges := _hinges(sheet, link)) == 1:
        foot = (hinges[0] - at) @ along
        low, high = (foot, high if sheet.poses else 0) if foot < 0 else (low if sheet.poses else 0, foot)
    ends = at + np.outer([low - 3 * sheet.unit, high + 3 * sheet.unit], along)
    others = sheet.others(link, name)
    nearest = np.clip((np.mean(others, axis=0) - at) @ along, low, high) if others else 0.0
    sheet.anchors[link].append(at + nearest * along)
    return ends


def cam(sheet: Sheet, name: str, joint: Joint) -> None:
    at, axis, unit = sheet.at[name], sheet.axis(joint), sheet.unit
    centres = _centres(sheet, name, joint)
    radial = _radial(sheet, name, joint, centres)
    for index, (link, centre) in enumerate(zip(joint.links, centres, strict=True)):
        other = centres[1 - index]
        if name in sheet.outlines and index == 0:
            sheet.draw(link, "profile", sheet.outlines[name], True, name)
        elif centre is None:
            ends = _face(sheet, name, link, joint.links[1 - index], other, cross(axis, radial))
            if link == sheet.ground:
                sheet.hatch(
                    ends[0], ends[1], direction(at - other, -radial) if other is not None else -radial
                )
            else:
                sheet.draw(link, "bar", ends, joint=name)
        elif norm(at - centre) < 1e-3 * unit:
            back = radial if index else -radial
            if others := sheet.others(link, name):
                back = across(axis, others[0] - at)
            tip = placed(at, back * unit, cross(axis, back) * unit, [(0, 0), (2.4, 1), (2.4, -1)])
            sheet.draw(link, "dot", tip, True, name)
            sheet.anchors[link].append(at + 2 * unit * back)
        else:
            _round_face(sheet, name, link, centre, axis)


def _round_face(sheet: Sheet, name: str, link: str, centre: Array, axis: Array) -> None:
    """An eccentric, a roller or a pin is drawn whole; of a gentle curve, only the part near the contact."""
    at = sheet.at[name]
    radius = norm(at - centre)
    is_eccentric = any(norm(hinge - centre) < 0.8 * radius for hinge in _hinges(sheet, link))
    if is_eccentric or radius < 0.2 * sheet.size:
        sheet.draw(link, "profile", circle(centre, axis, radius, 48), True, name)
        sheet.anchors[link] += [] if is_eccentric else [centre]
    else:
        half = min(1.0, 10 * sheet.unit / radius)
        sheet.draw(link, "bar", arc(centre, axis, at - centre, -half, half), joint=name)
        sheet.anchors[link].append(at)


def _wheel(sheet: Sheet, link: str, centre: Array, axis: Array, radius: float, ring: bool = False) -> None:
    """A pitch circle, with a mark that shows it turning."""
    known = (link, *np.round(np.append(centre, radius) / sheet.unit, 2))
    if known in sheet.wheels:
        return
    sheet.wheels.add(known)
    sheet.draw(link, "ring" if ring else "wheel", circle(centre, axis, radius, 64), True)
    spoke = across(axis, sheet.up + 0.6 * sheet.right)
    if ring:
        sheet.draw(link, "line", circle(centre, axis, radius + 1.2 * sheet.unit, 64), True)
    if link != sheet.ground:
        span = [radius, radius + 1.2 * sheet.unit] if ring else [0, radius]
        sheet.draw(link, "line", centre + np.outer(span, spoke))
    else:
        foot = centre + (radius + ring * 1.2 * sheet.unit) * across(axis, -sheet.up)
        wide = across(axis, sheet.right) * min(3 * sheet.unit, radius / 2)
        sheet.hatch(foot - wide, foot + wide, -sheet.up if ring else sheet.up)
    sheet.anchors[link].append(centre)


def _rack(sheet: Sheet, link: str, ends: Array, back: Array) -> None:
    count = int(np.clip(norm(ends[1] - ends[0]) / sheet.unit, 2, 200))
    teeth = np.linspace(ends[0], ends[1], count) + np.outer(np.resize([0.5, -0.5], count), back * sheet.unit)
    sheet.draw(link, "profile", np.vstack([teeth, ends[::-1] + 1.6 * sheet.unit * back]), True)


def gear(sheet: Sheet, name: str, joint: Joint) -> None:
    at, screws = sheet.at[name], sheet.chains[name].screws if sheet.chains else ()
    wheels = [*screws[:1], *(screw for screw in screws if screw.geared)]
    turns = [direction(wheel.turn) for wheel in wheels if wheel.turn.any()]
    if len(turns) == 2 and norm(cross(*turns)) > _PARALLEL:
        _angled_wheels(sheet, joint.links, at, wheels)
    else:
        _parallel_wheels(sheet, name, joint)
    sheet.draw(carrier(sheet, joint), "dot", circle(at, sheet.towards, 0.4 * sheet.unit, 8), True, name)


def _parallel_wheels(sheet: Sheet, name: str, joint: Joint) -> None:
    at, axis = sheet.at[name], sheet.axis(joint)
    centres = _centres(sheet, name, joint)
    radial = _radial(sheet, name, joint, centres)
    for index, (link, centre) in enumerate(zip(joint.links, centres, strict=True)):
        other = centres[1 - index]
        if centre is None:
            ends = _face(sheet, name, link, joint.links[1 - index], other, cross(axis, radial))
            _rack(sheet, link, ends, radial)
        elif (radius := norm(at - centre)) > 0:
            encloses = other is not None and 0 < (at - centre) @ (at - other) < radius**2 * (1 - 1e-9)
            _wheel(sheet, link, centre, axis, radius, encloses)


def _angled_wheels(sheet: Sheet, links: Sequence[str], at: Array, wheels: Sequence[Screw]) -> None:
    """Cones where the axes meet. On skew axes, a worm if one wheel is much the faster, else two discs."""
    axes = [direction(wheel.turn) for wheel in wheels]
    centres = [w.point + axis * ((at - w.point) @ axis) for w, axis in zip(wheels, axes, strict=True)]
    feet = _nearest_points(centres, axes)
    rates = [norm(wheel.turn) for wheel in wheels]
    for link, centre, axis, rate in zip(links, centres, axes, rates, strict=True):
        radius = norm(at - centre)
        if norm(feet[1] - feet[0]) < sheet.unit:
            _wheel(sheet, link, centre, axis, radius)
            _cone(sheet, link, centre, axis, radius, feet[0])
        elif rate > _WORM_RATIO * min(rates):
            _worm(sheet, link, centre, axis, at - centre)
        else:
            _wheel(sheet, link, centre, axis, radius)


def _nearest_points(places: Sequence[Array], axes: Sequence[Array]) -> list[Array]:
    """The ends of the common normal of two lines."""
    steps = np.linalg.lstsq(np.column_stack([axes[0], -axes[1]]), places[1] - places[0])[0]
    return [at + step * axis for at, step, axis in zip(places, steps, axes, strict=True)]


def _cone(sheet: Sheet, link: str, centre: Array, axis: Array, radius: float, apex: Array) -> None:
    """The face of a bevel wheel: a smaller circle towards the apex, joined to the pitch circle."""
    outer = circle(centre, axis, radius, 48)
    inner = outer + _BEVEL_FACE * (apex - outer)
    teeth = np.stack([inner, outer, inner], axis=1)
    path = [point for i in range(len(inner)) for point in (teeth[i] if i % 3 == 0 else inner[i : i + 1])]
    sheet.draw(link, "line", path, True)


def _worm(sheet: Sheet, link: str, centre: Array, axis: Array, arm: Array) -> None:
    """A thread of six turns that passes through the end of `arm`."""
    run = np.outer(np.linspace(-2.2, 2.2, 97) * norm(arm), axis)
    sheet.draw(link, "line", arc(centre, axis, arm, 0, 12 * np.pi, 97) + run)
    sheet.anchors[link] += [centre + run[0], centre + run[-1]]


def carrier(sheet: Sheet, joint: Joint) -> str:
    """The link in which a contact stays put: one that holds both its links, else the second of them."""
    joints = sheet.mechanism.joints
    first, second = (
        [
            held
            for name in sheet.joints_of[link]
            if not sheet.kind(name).is_contact
            for held in joints[name].links
        ]
        for link in joint.links
    )
    centres = [np.array(centre) for centre in joint.centres or () if centre != "flat"]

    def reaches_centres(link: str) -> bool:
        # A planet's carrier does not hold the sun, but turns about the same axis.
        hinges = _hinges(sheet, link)
        return all(any(norm(hinge - centre) < sheet.unit for hinge in hinges) for centre in centres)

    shared = [link for link in first if link in second]
    others = [link for link in (*first, *second) if link not in joint.links and reaches_centres(link)]
    return (*shared, *others, joint.links[1])[0]


def couplings(sheet: Sheet) -> None:
    joints = sheet.mechanism.joints
    radii: dict[str, float] = {}
    # A rope or a rack fixes the radius of its wheel, which a belt over the same wheel must then use.
    for coupling in sorted(
        sheet.mechanism.couplings.values(),
        key=lambda tie: all(sheet.kind(name).is_hinge for name in tie.joints),
    ):
        names = sorted(coupling.joints, key=lambda name: not sheet.kind(name).is_hinge)
        letters = [sheet.kind(name).letter for name in names]
        is_drawable = coupling.type != "linear" and all(coupling.terms.values())
        if is_drawable and letters in (["R", "R"], ["R", "P"]):
            _Drive(sheet, coupling, names, radii).draw()
        else:
            sheet.draw(joints[names[0]].links[0], "axis", [sheet.at[name] for name in names])


class _Drive:
    """Two coupled joints as seen from the link that carries both; the first is a hinge."""

    def __init__(self, sheet: Sheet, coupling: Coupling, names: list[str], radii: dict[str, float]) -> None:
        joints = [sheet.mechanism.joints[name] for name in names]
        shared = [link for link in joints[0].links if link in joints[1].links]
        self.sheet, self.names, self.radii = sheet, names, radii
        self.is_belt, self.is_slide = coupling.type == "belt", sheet.kind(names[1]).is_slide
        self.has_carrier = bool(shared)
        self.carrier = shared[0] if shared else joints[0].links[0]
        signs = [-1 if joint.links[1] == self.carrier else 1 for joint in joints]
        self.links = [joint.links[sign > 0] for joint, sign in zip(joints, signs, strict=True)]
        self.axes = [sheet.axis(joint) * sign for joint, sign in zip(joints, signs, strict=True)]
        self.at = [sheet.at[name] for name in names]
        self.ratio = -coupling.terms[names[0]] / coupling.terms[names[1]]

    def draw(self) -> None:
        if self.is_slide:
            self._rack_or_rope()
        elif norm(cross(*self.axes)) > _PARALLEL:
            self._angle_gears()
        else:
            ratio = self.ratio * float(np.sign(self.axes[0] @ self.axes[1]))
            gap = self.at[1] - self.at[0]
            gap -= self.axes[0] * (gap @ self.axes[0])
            if norm(gap) > self.sheet.unit and self.is_belt:
                self._belt(gap, ratio)
            elif norm(gap) > self.sheet.unit and abs(1 - ratio) > 0.1:
                self._spur_gears(gap, ratio)
            else:
                self.sheet.draw(self.carrier, "axis", self.at)

    def _pulley(self, index: int, radius: float) -> None:
        if self.names[index] not in self.radii:
            self.radii[self.names[index]] = radius
            rim = circle(self.at[index], self.axes[index], radius, 48)
            self.sheet.draw(self.links[index], "profile", rim, True)
            self.sheet.draw(self.links[index], "line", [self.at[index], rim[8]])

    def _rack_or_rope(self) -> None:
        sheet, along = self.sheet, self.axes[1]
        arm = cross(along, self.axes[0]) * self.ratio
        if not 0 < norm(arm) < 2 * sheet.size:
            sheet.draw(self.carrier, "axis", self.at)
            return
        touch = self.at[0] + arm
        end = touch + along * ((self.at[1] - touch) @ along)
        if self.is_belt:
            self._pulley(0, norm(arm))
            self._rope(self.carrier, touch, self.links[1], end)
            if self.links[1] == sheet.ground:
                wide = direction(arm) * 2 * sheet.unit
                sheet.hatch(end - wide, end + wide, direction(end - touch, sheet.up))
        else:
            _wheel(sheet, self.links[0], self.at[0], self.axes[0], norm(arm))
            ends = _face(sheet, self.names[1], self.links[1], self.carrier, None, along)
            _rack(sheet, self.links[1], ends + (touch - self.at[1]), direction(arm))

    def _rope(self, first: str, start: Array, second: str, end: Array) -> None:
        """A free length changes, so it is two overlapping pieces, each as long as it ever is at least."""
        along = direction(end - start)
        closer, _ = self.sheet.travel(end, second, first, along) or (0.0, 0.0)
        piece = along * max(norm(end - start) + closer, 0.0)
        self.sheet.draw(first, "rope", [start, start + piece])
        self.sheet.draw(second, "rope", [end, end - piece])

    def _spur_gears(self, gap: Array, ratio: float) -> None:
        radii = norm(gap) * abs(ratio / (1 - ratio)), norm(gap) / abs(1 - ratio)
        for link, at, radius in zip(self.links, self.at, radii, strict=True):
            _wheel(self.sheet, link, at, self.axes[0], radius, ratio > 0 and radius == max(radii))

    def _belt(self, gap: Array, ratio: float) -> None:
        share = 0.5 * norm(gap) / (1 + abs(ratio))
        self._pulley(0, share * abs(ratio))
        self._pulley(1, share)
        first, second = self.radii[self.names[0]], self.radii[self.names[1]] * np.sign(ratio)
        turn = np.arccos(np.clip((first - second) / norm(gap), -1, 1))
        arms = arc(np.zeros(3), self.axes[0], direction(gap), turn, -turn, 2)
        strands = [(self.at[0] + first * arm, self.at[1] + second * arm) for arm in arms]
        if self.has_carrier:
            for strand in strands:
                self.sheet.draw(self.carrier, "rope", strand)
        else:
            holder = self.sheet.mechanism.joints[self.names[1]].links[0]
            self._rope(self.carrier, strands[0][0], holder, strands[0][1])

    def _angle_gears(self) -> None:
        """Bevel gears where the axes meet; otherwise a worm on the faster shaft."""
        feet = _nearest_points(self.at, self.axes)
        gap = norm(feet[1] - feet[0])
        if gap < self.sheet.unit:
            line = direction(self.axes[0] - self.ratio * self.axes[1])
            longer = int(np.argmax([abs(line @ axis) for axis in self.axes]))
            reach = (self.at[longer] - feet[0]) @ self.axes[longer]
            touch = feet[0] + 0.6 * reach * line / (line @ self.axes[longer])
            for link, axis in zip(self.links, self.axes, strict=True):
                centre = feet[0] + axis * ((touch - feet[0]) @ axis)
                _wheel(self.sheet, link, centre, axis, norm(touch - centre))
                _cone(self.sheet, link, centre, axis, norm(touch - centre), feet[0])
            return
        worm, wheel = (0, 1) if abs(self.ratio) < 1 else (1, 0)
        _wheel(self.sheet, self.links[wheel], feet[wheel], self.axes[wheel], 0.8 * gap)
        _worm(self.sheet, self.links[worm], feet[worm], self.axes[worm], 0.2 * (feet[wheel] - feet[worm]))
