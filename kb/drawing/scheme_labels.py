"""The names of joints and points, each on the side where least is drawn."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from kb.drawing.scheme_shapes import Label, arc, norm
from kb.drawing.scheme_sheet import Sheet
from kb.drawing.scheme_wheels import carrier
from kb.model.joints.types import type_of
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array

MAX_LETTERS = 180
"""Of all names together; more would bury the picture."""
_SHARED_SYMBOLS = ("ball on patch", "roller on patch")
_FLAT_LIKE_A_HINGE = ("ball", "sleeve")


def labels(sheet: Sheet, mechanism: Mechanism) -> tuple[Label, ...]:
    if sum(len(name) + 1 for name in (*sheet.at, *sheet.mechanism.points)) > MAX_LETTERS:
        return ()
    ink = np.vstack([_dotted(shape.points, sheet.unit) for shape in sheet.shapes if shape.style != "hatch"])
    ink = ink @ sheet.view[:2].T / sheet.unit
    ring = arc(np.zeros(3), sheet.towards, sheet.right * sheet.unit, np.pi / 4, 2 * np.pi, 8)
    steps = np.vstack([3.2 * ring, 4.8 * ring])
    placed = []
    for label in _at_their_places(sheet, mechanism):
        half = 0.6 * min(len(label.text), 14)
        spots = label.at + steps + np.outer(np.tile(ring @ sheet.right, 2), sheet.right) * (half - 0.6)
        seen = spots @ sheet.view[:2].T / sheet.unit
        gaps = np.maximum(abs(seen[:, None] - ink) - (half, 0.9), 0)
        crowding = np.exp(-2 * (gaps**2).sum(axis=2)).sum(axis=1) + np.repeat([0, 1.5], len(ring))
        best = int(np.argmin(crowding.round(1)))
        placed.append(Label(label.link, spots[best], label.text))
        ink = np.vstack([ink, seen[best] + np.outer(np.linspace(-half, half, 40), (1, 0))])
    return tuple(placed)


def _at_their_places(sheet: Sheet, mechanism: Mechanism) -> list[Label]:
    """Names at one place share a label. It tells a joint's type where the symbol does not."""
    named = []
    for name, joint in mechanism.joints.items():
        own = type_of(joint)
        is_plain = own is sheet.kind(name) and own.symbol not in _SHARED_SYMBOLS
        is_plain &= not (sheet.flat and own.symbol in _FLAT_LIKE_A_HINGE)
        link = carrier(sheet, joint) if own.is_contact else sheet.blocks.get(name, joint.links[-1])
        mark = own.letter if own.letter and not own.is_contact else own.name
        named.append((link, sheet.at[name], name, "" if is_plain else mark))
    named += [(point.link, np.array(point.at), name, "") for name, point in sheet.mechanism.points.items()]
    together = defaultdict(list)
    for link, at, name, kind in named:
        together[(*(at / sheet.unit).round(2), kind)].append((link, at, name))
    return [
        Label(*group[0][:2], ", ".join(name for *_, name in group) + (f" ({kind})" if kind else ""))
        for (*_, kind), group in together.items()
    ]


def _dotted(points: Array, spacing: float) -> Array:
    """Points spread along a polyline."""
    if len(points) > 8:
        return points
    sides = pairwise([*points, points[0]])
    return np.vstack([np.linspace(a, b, 2 + min(int(norm(b - a) / spacing), 80)) for a, b in sides])
