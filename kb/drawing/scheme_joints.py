"""The symbols of lower pairs: hinges, slides, slots, screws, balls and crosses."""

import numpy as np

from kb.drawing.scheme_shapes import across, arc, arrow, box, circle, direction, norm, rectangle
from kb.drawing.scheme_sheet import Sheet
from kb.geometry.screws import cross
from kb.model.joint import DEFAULT_AXIS, Joint
from kb.model.joints.types import type_of
from kb.numerics.arrays import Array


def _hold(sheet: Sheet, name: str, joint: Joint) -> None:
    for link in joint.links:
        sheet.anchors[link].append(sheet.at[name])
    if sheet.ground in joint.links:
        sheet.stand(name, sheet.at[name])


def _barrel(sheet: Sheet, name: str, link: str, axis: Array) -> None:
    for style in ("barrel", "bore"):
        sheet.draw(link, style, sheet.at[name] + np.outer([-1.3, 1.3], axis * sheet.unit), joint=name)


def _ball(sheet: Sheet, name: str, link: str, radius: float) -> None:
    sheet.draw(link, "pin", circle(sheet.at[name], sheet.towards, radius), True, name)
    for axis in () if sheet.flat else (np.eye(3)[2], sheet.right):
        sheet.draw(link, "ball", circle(sheet.at[name], axis, radius), True, name)


def hinge(sheet: Sheet, name: str, joint: Joint) -> None:
    at, axis, first = sheet.at[name], sheet.axis(joint), joint.links[0]
    _hold(sheet, name, joint)
    if sheet.flat:
        _ball(sheet, name, first, sheet.unit)
    else:
        sheet.draw(first, "axis", at + np.outer([-4.5, 4.5], axis * sheet.unit))
        _barrel(sheet, name, first, axis)
    if joint.driven:
        sense = -1 if (joint.stroke or 1) * (joint.rate or 1) < 0 else 1
        path = arc(at, axis, across(axis, sheet.up) * 3.4 * sheet.unit, -0.9 * sense, 1.2 * sense)
        sheet.draw(joint.links[1], "arrow", arrow(path, axis, 1.2 * sheet.unit))


def ball(sheet: Sheet, name: str, joint: Joint) -> None:
    _hold(sheet, name, joint)
    _ball(sheet, name, joint.links[0], 1.25 * sheet.unit)


def weld(sheet: Sheet, name: str, joint: Joint) -> None:
    _hold(sheet, name, joint)
    corners = rectangle(sheet.at[name], *sheet.view[:2] * 0.7 * sheet.unit)
    sheet.draw(joint.links[1], "dot", corners, True, name)


def free(sheet: Sheet, name: str, joint: Joint) -> None:
    at = sheet.at[name]
    sheet.anchors[joint.links[1]].append(at)
    sheet.draw(joint.links[1], "ring", circle(at, sheet.towards, 2 * sheet.unit), True, name)


def universal(sheet: Sheet, name: str, joint: Joint) -> None:
    """Each link ends in a fork that holds one arm of the cross."""
    at = sheet.at[name]
    radius = sheet.unit * (4.5 if len(sheet.at) <= 6 else 2.0)
    pins = sheet.axis(joint), direction(joint.axis2 or sheet.up)
    for link, pin, sign in zip(joint.links, pins, (-1, 1), strict=True):
        others = [] if link == sheet.ground else sheet.others(link, name)
        back = across(pin, np.mean(others, axis=0) - at if others else sign * cross(*pins)) * radius
        sheet.draw(link, "bar", arc(at, cross(direction(back), pin), back, -np.pi / 2, np.pi / 2), joint=name)
        sheet.draw(link, "rope", [at - pin * radius, at + pin * radius], joint=name)
        for end in (at - pin * radius, at + pin * radius):
            sheet.draw(link, "pin", circle(end, sheet.towards, 0.45 * sheet.unit, 10), True, name)
        sheet.anchors[link].append(at + back)
        if link == sheet.ground:
            sheet.stand(name, at + back)


def contact(sheet: Sheet, name: str, joint: Joint) -> None:
    """Any pair given by its code: a ball or a roller of the second link on a patch of the first."""
    at, (first, second) = sheet.at[name], joint.links
    unit = sheet.unit * (1.7 if len(sheet.at) <= 6 else 1.0)
    normal = direction(joint.normal) if joint.normal else across(sheet.axis(joint), (0, 0, 1))
    along = across(normal, joint.axis)
    if sheet.flat or not joint.normal:
        ball(sheet, name, joint)
        return
    foot = at - 1.5 * unit * normal
    patch = rectangle(foot, along * 3 * unit, cross(normal, along) * 2 * unit)
    sheet.draw(first, "profile", patch, True, name)
    if type_of(joint).symbol == "roller on patch":
        for end in sorted((-1.5, 1.5), key=lambda end: end * along @ sheet.towards):
            sheet.draw(second, "block", circle(at + end * unit * along, along, 1.5 * unit), True, name)
        sheet.draw(second, "bar", at + np.outer([-2.5, 2.5], along * unit), joint=name)
    else:
        _ball(sheet, name, second, 1.5 * unit)
    sheet.anchors[first].append(foot)
    sheet.anchors[second].append(at)
    if first == sheet.ground:
        sheet.hatch(patch[0], patch[1], -normal)
    elif second == sheet.ground:
        sheet.stand(name, at)


def flat_on_flat(sheet: Sheet, name: str, joint: Joint) -> None:
    at, normal = sheet.at[name], sheet.axis(joint)
    along = across(normal) * sheet.unit
    lower, upper = sorted(joint.links, key=lambda link: link != sheet.ground)
    base = rectangle(at, 9 * along, 7 * cross(normal, along))
    sheet.draw(lower, "profile", base, True, name)
    sheet.draw(upper, "block", rectangle(at, 4 * along, 3 * cross(normal, along)), True, name)
    if lower == sheet.ground:
        sheet.hatch(base[0], base[1], -sheet.up)
    for link in joint.links:
        sheet.anchors[link].append(at)


def _is_wedge(sheet: Sheet, link: str) -> bool:
    joints = [sheet.mechanism.joints[name] for name in sheet.joints_of[link][:3]]
    if (
        not sheet.flat
        or link == sheet.ground
        or [type_of(joint).is_slide for joint in joints] != [True, True]
    ):
        return False
    return bool(0.75 < abs(sheet.axis(joints[0]) @ sheet.axis(joints[1])) < 0.999)


def _guide_and_block(sheet: Sheet, name: str, joint: Joint) -> tuple[str, str]:
    """The more compact link is the block. A long link slides in the ground as a rod in a sleeve."""
    if type_of(joint).is_screw:
        return joint.links[0], joint.links[1]

    def reach(link: str) -> float:
        if link == sheet.ground:
            return 3.0
        if _is_wedge(sheet, link):
            return 0.0 if sheet.ground in joint.links else np.inf
        spread = max((norm(other - sheet.at[name]) for other in sheet.others(link, name)), default=0.0)
        return round(spread / sheet.unit, 3)

    block, guide = sorted(joint.links, key=reach)
    return guide, block


def _run(sheet: Sheet, name: str, joint: Joint, guide: str, block: str) -> tuple[float, float]:
    """The stretch of the guide that the block covers; a guess where the motion is not known."""
    known = sheet.travel(sheet.at[name], block, guide, sheet.axis(joint))
    if known is None and joint.driven and joint.stroke and type_of(joint).is_slide:
        stroke = float(np.clip(joint.stroke * (joint.rate or 1), -sheet.size, sheet.size))
        stroke *= 1 if block == joint.links[1] else -1
        known = min(stroke, 0.0), max(stroke, 0.0)
    guess = sheet.unit * (2.5 if block == sheet.ground else 7)
    low, high = known or (-guess, guess)
    return low - 3.5 * sheet.unit, high + 3.5 * sheet.unit


def slide(sheet: Sheet, name: str, joint: Joint) -> None:
    """A prismatic, cylindrical or helical pair. Seen end-on, it looks like a hinge."""
    at, axis, unit = sheet.at[name], sheet.axis(joint), sheet.unit
    if sheet.flat and abs(axis @ sheet.towards) > 0.99:
        hinge(sheet, name, joint)
        return
    guide, block = _guide_and_block(sheet, name, joint)
    sheet.blocks[name] = block
    low, high = _run(sheet, name, joint, guide, block)
    side = sheet.beside(axis)
    ends = at + np.outer([low, high], axis)
    if guide == sheet.ground:
        if not _is_wedge(sheet, block):
            start, end = ends + 1.5 * unit * side
            sheet.hatch(start, end, side)
    elif _is_wedge(sheet, guide):
        _wedge(sheet, guide, name)
    else:
        sheet.draw(guide, "bar", ends, joint=name)
        others = sheet.others(guide, name)
        nearest = np.clip((np.mean(others, axis=0) - at) @ axis, low, high) if others else 0.0
        sheet.anchors[guide].append(at + nearest * axis)
    if type_of(joint).is_screw:
        thread = arc(at, axis, side * 1.1 * unit, 0, 16 * np.pi * np.sign(joint.pitch or 1), 97)
        sheet.draw(guide, "line", thread + np.outer(np.linspace(low, high, 97), axis), joint=name)
    _block(sheet, name, joint, block, side)
    if joint.driven:
        way = axis * unit * np.sign((joint.stroke or 1) * (joint.rate or 1))
        path = np.array([at - 2 * way, at + 2.5 * way]) - 3.4 * unit * side
        sheet.draw(joint.links[1], "arrow", arrow(path, cross(axis, side), 1.2 * unit))


def _block(sheet: Sheet, name: str, joint: Joint, link: str, side: Array) -> None:
    at, axis, unit = sheet.at[name], sheet.axis(joint), sheet.unit
    if _is_wedge(sheet, link) and sheet.ground in joint.links:
        return
    sheet.anchors[link].append(at)
    if link == sheet.ground:
        for way in (side, -side):
            sheet.hatch(at + unit * (way - 2.2 * axis), at + unit * (way + 2.2 * axis), way)
    elif type_of(joint).symbol == "sleeve":
        _barrel(sheet, name, link, axis)
    elif sheet.flat:
        sheet.draw(link, "block", rectangle(at, axis * 2.6 * unit, side * 1.5 * unit), True, name)
    else:
        width = across(axis, (0, 0, 1)) * unit * (1.6 if type_of(joint).is_screw else 1.0)
        sheet.draw(link, "line", box(at, axis * 2.2 * unit, width, cross(axis, width)), joint=name)


def slot(sheet: Sheet, name: str, joint: Joint) -> None:
    """A slot with round ends, as long as the pin's travel, and the pin in it."""
    at, axis, unit, (slotted, pinned) = sheet.at[name], sheet.axis(joint), sheet.unit, joint.links
    pin = direction(joint.normal or DEFAULT_AXIS)
    side = across(axis, cross(pin, axis))
    low, high = sheet.travel(at, pinned, slotted, axis) or (-6 * unit, 6 * unit)
    ends, half = at + np.outer([low - unit, high + unit], axis), 1.35 * unit * side
    caps = [
        arc(end, cross(axis, side), way * half, 0, np.pi, 9) for end, way in zip(ends, (1, -1), strict=True)
    ]
    sheet.draw(slotted, "profile", np.vstack(caps), True, name)
    if slotted == sheet.ground:
        for way in (side, -side):
            start, end = ends + 1.35 * unit * way
            sheet.hatch(start, end, way)
    else:
        # The link's body meets the slot's rim, and does not run through it.
        rim = np.array([caps[0][4], caps[1][4], at + half, at - half])
        towards = np.mean(sheet.others(slotted, name) or [ends[0]], axis=0) - at
        sheet.anchors[slotted].append(rim[np.argmax(np.array([-axis, axis, side, -side]) @ towards)])
    if sheet.flat:
        _ball(sheet, name, pinned, unit)
    else:
        _barrel(sheet, name, pinned, pin)
    sheet.anchors[pinned].append(at)
    if pinned == sheet.ground:
        sheet.stand(name, at)


def _wedge(sheet: Sheet, link: str, name: str) -> None:
    """The body between the sloping face of this joint and the line of the link's other slide."""
    other = next(other for other in sheet.joints_of[link] if other != name)
    slope, base = (sheet.axis(sheet.mechanism.joints[joint]) for joint in (name, other))
    at, origin = sheet.at[name], sheet.at[other]
    to_edge = np.linalg.lstsq(np.column_stack([slope, -base]), origin - at)[0][0]
    reach = np.copysign(np.clip(abs(to_edge), 8 * sheet.unit, 2 * sheet.size), to_edge)
    face = at + np.outer([-0.8, 1], slope * reach)
    feet = origin + np.outer((face[::-1] - origin) @ base, base)
    sheet.draw(link, "profile", np.vstack([face, feet]), True)
    sheet.shaped.add(link)
    if sheet.ground in sheet.mechanism.joints[other].links:
        margin = 0.25 * (feet[1] - feet[0])
        sheet.hatch(feet[0] - margin, feet[1] + margin, across(base, origin - at))
