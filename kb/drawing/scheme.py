"""A mechanism as engineers draw its kinematic scheme, in shapes that each move rigidly with one link.

`scheme_svg` and `scheme_3d` render the result.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import cycle

import networkx as nx
import numpy as np

from kb.drawing import scheme_joints as joints
from kb.drawing import scheme_wheels as wheels
from kb.drawing.scheme_bodies import draw_bodies
from kb.drawing.scheme_labels import labels
from kb.drawing.scheme_shapes import Scheme, circle
from kb.drawing.scheme_sheet import Sheet
from kb.drawing.scheme_styles import INK, LINK_COLOURS, STYLES
from kb.errors import KbError
from kb.kinematics.assembling.lengths import fit_lengths
from kb.loops.plane import find_plane
from kb.model.joint import Joint
from kb.model.joints.freedoms import joint_chains
from kb.model.joints.record import Symbol
from kb.model.joints.types import type_of
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array

_MAX_RELAXED_JOINTS = 150
_LAYERS = {style: layer for layer, style in enumerate(STYLES)}
_SYMBOLS: dict[Symbol, Callable[[Sheet, str, Joint], None]] = {
    "weld": joints.weld,
    "hinge": joints.hinge,
    "slide": joints.slide,
    "screw": joints.slide,
    "sleeve": joints.slide,
    "slot": joints.slot,
    "cross": joints.universal,
    "ball": joints.ball,
    "plate": joints.flat_on_flat,
    "ring": joints.free,
    "ball on patch": joints.contact,
    "roller on patch": joints.contact,
    "cam": wheels.cam,
    "gear": wheels.gear,
}


def scheme_of(mechanism: Mechanism, poses: Mapping[str, Array] | None = None) -> Scheme:
    """`poses`, each link's rigid motions from the drawn pose, make the guides as long as the travel."""
    sheet = _sheet(mechanism, poses)
    for name, joint in sheet.mechanism.joints.items():
        _SYMBOLS[type_of(joint).symbol](sheet, name, joint)
    wheels.couplings(sheet)
    for name, point in sheet.mechanism.points.items():
        sheet.draw(point.link, "dot", circle(np.array(point.at), sheet.towards, 0.6 * sheet.unit), True, name)
    draw_bodies(sheet)
    return Scheme(
        shapes=tuple(sorted(sheet.shapes, key=lambda shape: _LAYERS[shape.style])),
        labels=labels(sheet, mechanism),
        places=sheet.at,
        flat=sheet.flat,
        view=sheet.view,
        size=sheet.size,
        colours={mechanism.ground: INK} | dict(zip(mechanism.links[1:], cycle(LINK_COLOURS))),
    )


def _sheet(mechanism: Mechanism, poses: Mapping[str, Array] | None) -> Sheet:
    """A faulty mechanism is drawn as far as it goes: the analysis names the fault, and a picture shows it."""
    with suppress(KbError):
        mechanism = fit_lengths(mechanism)
    if not mechanism.has_geometry:
        return Sheet(_laid_out(mechanism), np.array([0.0, 0.0, 1.0]))
    placed = {name: point for name, point in mechanism.points.items() if point.at is not None}
    mechanism = mechanism.model_copy(update={"points": placed})
    try:
        chains = joint_chains(mechanism)
    except KbError:
        return Sheet(mechanism, None, poses)
    plane = find_plane(mechanism, chains=chains)
    found = {name: joint.model_copy(update=chains[name].found) for name, joint in mechanism.joints.items()}
    is_flat = plane and all(type_of(joint).symbol != "plate" for joint in found.values())
    normal = plane.normal if plane and is_flat else None
    return Sheet(mechanism.model_copy(update={"joints": found}), normal, poses, chains)


def _laid_out(structure: Mechanism) -> Mechanism:
    """A bare structure as a flat linkage of hinges, laid out as a graph with the ground below."""
    joints_of: dict[str, list[str]] = {link: [] for link in structure.links}
    for name, joint in structure.joints.items():
        for link in joint.links:
            joints_of[link].append(name)
    graph = nx.empty_graph(structure.joints)
    for names in joints_of.values():
        nx.add_cycle(graph, names) if len(names) > 2 else nx.add_path(graph, names)
    fixed = joints_of[structure.ground]
    if len(graph) <= _MAX_RELAXED_JOINTS:
        layout = nx.kamada_kawai_layout(graph)
    else:
        layout = nx.bfs_layout(graph, fixed[0])
    places = {name: complex(*place) for name, place in layout.items()}
    down = np.mean([places[name] for name in fixed]) - np.mean(list(places.values()))
    turn = -1j * abs(down) / down if abs(down) > 1e-6 else 1
    hinges = {
        name: joint.model_copy(
            update={
                "type": "revolute",
                "at": ((places[name] * turn).real, (places[name] * turn).imag, 0.0),
                "axis": (0.0, 0.0, 1.0),
                "centres": None,
            }
        )
        for name, joint in structure.joints.items()
    }
    return structure.model_copy(update={"joints": hinges, "points": {}})
