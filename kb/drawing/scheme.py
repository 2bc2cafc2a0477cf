"""A mechanism as engineers draw its kinematic scheme, in shapes that each move rigidly with one link.

`scheme_svg` and `scheme_3d` render the result.
"""

from collections.abc import Mapping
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
from kb.model.joints.freedoms import joint_chains
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array

_MAX_RELAXED_JOINTS = 150
_LAYERS = {style: layer for layer, style in enumerate(STYLES)}
_SYMBOLS = {
    "fixed": joints.weld,
    "revolute": joints.hinge,
    "prismatic": joints.slide,
    "helical": joints.slide,
    "cylindrical": joints.slide,
    "universal": joints.universal,
    "spherical": joints.ball,
    "planar": joints.flat_on_flat,
    "free": joints.free,
    "cam": wheels.cam,
    "gear": wheels.gear,
}


def scheme_of(mechanism: Mechanism, poses: Mapping[str, Array] | None = None) -> Scheme:
    """`poses`, each link's rigid motions from the drawn pose, make the guides as long as the travel."""
    if mechanism.has_geometry:
        sheet = Sheet(*_completed(mechanism), poses)
    else:
        sheet = Sheet(_laid_out(mechanism), np.array([0.0, 0.0, 1.0]), None)
    for name, joint in sheet.mechanism.joints.items():
        _SYMBOLS.get(joint.type, joints.contact)(sheet, name, joint)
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


def _completed(mechanism: Mechanism) -> tuple[Mechanism, Array | None]:
    """Fitted to its lengths, with the centres found for cams and gears; and its plane's normal, if any."""
    try:
        mechanism = fit_lengths(mechanism)
        chains = joint_chains(mechanism)
    except KbError:
        # The analysis will say what is wrong, and the picture helps to find it.
        plain = {name: joint.model_copy(update={"profile": None}) for name, joint in mechanism.joints.items()}
        return mechanism.model_copy(update={"joints": plain}), None
    plane = find_plane(mechanism, chains=chains)
    found = {name: joint.model_copy(update=chains[name].found) for name, joint in mechanism.joints.items()}
    is_flat = plane and all(joint.type != "planar" for joint in found.values())
    return mechanism.model_copy(update={"joints": found}), plane.normal if plane and is_flat else None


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
                "profile": None,
            }
        )
        for name, joint in structure.joints.items()
    }
    return structure.model_copy(update={"joints": hinges, "points": {}})
