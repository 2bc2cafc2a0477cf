"""The bodies of links: bars, hatched plates, arcs and yokes that join the symbols of their joints."""

import numpy as np

from kb.drawing.scheme_shapes import arc, circle, direction, hatching, hull, norm
from kb.drawing.scheme_sheet import Sheet
from kb.geometry.screws import cross
from kb.numerics.arrays import Array


def draw_bodies(sheet: Sheet) -> None:
    _draw_spherical_links(sheet)
    traced = [(point.link, np.array(point.at)) for point in sheet.mechanism.points.values()]
    for link, at in traced:
        if sheet.flat:
            sheet.anchors[link].append(at)
        elif link != sheet.ground and sheet.anchors[link]:
            # In space a plate out to every handle would hide the shaft.
            held = [*sheet.anchors[link], np.mean(sheet.anchors[link], axis=0)]
            sheet.draw(link, "bar", [min(held, key=lambda place: norm(place - at)), at])
    for link in sheet.mechanism.links[1:]:
        if link not in sheet.shaped:
            _draw_body(sheet, link)


def _draw_body(sheet: Sheet, link: str) -> None:
    """A bar through places in line, a hatched plate over places in a plane, else spokes from their middle."""
    if not sheet.anchors[link]:
        return
    places = np.array(sheet.anchors[link])
    middle = places.mean(axis=0)
    offsets = places - middle
    if sheet.flat:
        offsets -= np.outer(offsets @ sheet.towards, sheet.towards)
    axes = np.linalg.svd(offsets, full_matrices=len(places) < 3)[2]
    length, width, depth = np.ptp(offsets @ axes.T, axis=0) / sheet.unit
    if length < 0.2:
        if len(sheet.joints_of[link]) == 1 and _is_bare(sheet, link):
            axis = (
                sheet.towards if sheet.flat else sheet.axis(sheet.mechanism.joints[sheet.joints_of[link][0]])
            )
            sheet.draw(link, "profile", circle(middle, axis, 4 * sheet.unit), True)
    elif width < 0.3:
        sheet.draw(link, "bar", places[np.argsort(offsets @ axes[0])])
    elif depth < 2.5:
        corners = hull(places, axes[:2])
        sheet.draw(link, "plate", corners, True)
        slant = sheet.view[:2] if sheet.flat else axes[:2]
        sheet.draw(link, "hatch", hatching(corners, slant, 1.3 * sheet.unit))
    else:
        sheet.draw(link, "bar", [end for place in places for end in (middle, place)])


def _is_bare(sheet: Sheet, link: str) -> bool:
    """Whether nothing but a hinge would show a link of one joint."""
    name = sheet.joints_of[link][0]
    is_coupled = any(
        name in tie.joints and tie.type != "linear" for tie in sheet.mechanism.couplings.values()
    )
    return sheet.kind(name).is_hinge and not is_coupled


def _meeting(sheet: Sheet, link: str) -> tuple[Array, Array, Array] | None:
    """For a link of two hinges whose axes meet: that point, and the shorter and longer arm to a hinge."""
    names = sheet.joints_of[link]
    pins = [sheet.mechanism.joints[name] for name in names[:3]]
    if [sheet.kind(name).is_hinge for name in names[:3]] != [True, True] or len(sheet.anchors[link]) != 2:
        return None
    first, second = (sheet.at[name] for name in names)
    axes = np.column_stack([sheet.axis(pins[0]), -sheet.axis(pins[1])])
    steps, _, rank, _ = np.linalg.lstsq(axes, second - first, rcond=1e-3)
    centre = first + steps[0] * axes[:, 0]
    near, far = sorted((first - centre, second - centre), key=norm)
    is_apart = norm(axes @ steps - (second - first)) > 0.1 * sheet.unit
    if rank < 2 or is_apart or norm(near) < 2 * sheet.unit or norm(far) > sheet.size:
        return None
    return centre, near, far


def _draw_spherical_links(sheet: Sheet) -> None:
    """Links round one centre are arcs; a shaft with a pin across it is a yoke; yokes hold a cross."""
    if sheet.flat:
        return
    meetings = {link: found for link in sheet.mechanism.links[1:] if (found := _meeting(sheet, link))}
    yokes = {
        link
        for link, (_, near, far) in meetings.items()
        if norm(far) > 1.5 * norm(near) and abs(direction(near) @ direction(far)) < 1e-3
    }
    for link, (centre, near, far) in meetings.items():
        held_by = {other for name in sheet.joints_of[link] for other in sheet.mechanism.joints[name].links}
        if link not in yokes and held_by - {link} <= yokes:
            sheet.draw(link, "bar", centre + np.array([near, -near, 0 * near, far, -far]))
        else:
            angle = float(np.arccos(np.clip(direction(near) @ direction(far), -1, 1)))
            bow = arc(centre, direction(cross(near, far)), near, 0, angle * (2 if link in yokes else 1), 25)
            sheet.draw(link, "bar", bow)
            sheet.draw(link, "bar", [centre + direction(far) * norm(near), centre + far])
        sheet.shaped.add(link)
