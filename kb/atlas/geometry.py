"""A structure made a mechanism, with a starting geometry that moves."""

import math
from typing import Any

import numpy as np

from kb.atlas.layout import Points, lay_out
from kb.atlas.structures import Structure, letters, loop_equations
from kb.loops.closure import Closure
from kb.loops.curve import ClosedPoses
from kb.model.mechanism import Mechanism
from kb.numerics.continuation import extend

_BAR = 100.0
_STROKE = 25.0
_CRANK_SHARES = (0.35, 0.2, 0.1)
_SKETCHES, _TRIED = 40, 3
_LEGS = 36
_LEG = math.tau / _LEGS
_LURCH = 0.6


def starting_mechanism(structure: Structure) -> Mechanism:
    """The chain's drawing, a little askew, with short cranks: the sketch whose inputs get furthest.

    Sketches are ranked by how far they are from a singular pose, and the best few are really moved.
    """
    random = np.random.default_rng(0)
    tried = []
    for share in _CRANK_SHARES:
        sketches = [_sketch(structure, share, random) for _ in range(_SKETCHES)]
        for sketch in sorted(sketches, key=lambda sketch: -_ease(structure, *sketch))[:_TRIED]:
            mechanism = _mechanism(structure, *sketch)
            tried.append((_reach(mechanism), mechanism))
            if tried[-1][0] == _LEGS:
                return mechanism
    return max(tried, key=lambda found: found[0])[1]


def _sketch(structure: Structure, crank_share: float, random: np.random.Generator) -> tuple[Points, Points]:
    """The joints' places and the sliders' directions."""
    chain = structure.chain
    layout = lay_out(chain)
    places = np.array(layout.hinges) + random.normal(0, 0.12, (chain.hinges, 2)) @ (1, 1j)
    for hinge, link in zip(structure.inputs, structure.input_links, strict=True):
        crank = list(layout.outlines[link])
        pins = [other for other in crank if other != hinge and other not in structure.sliders]
        if pins and hinge not in structure.sliders:
            places[crank] += (1 - crank_share) * (places[pins].mean() - places[crank])
    # A slider block is drawn on its own hinge.
    for outline in layout.outlines:
        if len(outline) == 2 and outline != layout.outlines[structure.ground]:
            for slider, pin in (outline, outline[::-1]):
                if slider in structure.sliders and pin not in structure.sliders:
                    places[slider] = places[pin]
    return places, np.exp(1j * np.radians(15 * random.integers(12, size=chain.hinges)))


def _ease(structure: Structure, places: Points, directions: Points) -> float:
    """The distance from a dead point, against how fast the inputs make the other joints move."""
    equations = loop_equations(structure.chain, structure.sliders, places, directions)
    passive = np.delete(equations, structure.inputs, axis=1)
    least = np.linalg.svd(passive, compute_uv=False)[-1]
    rates = np.linalg.lstsq(passive, equations[:, structure.inputs])[0]
    return float(least / (1 + np.abs(rates).max()))


def _mechanism(structure: Structure, places: Points, directions: Points) -> Mechanism:
    edges, ground = structure.chain.edges, structure.ground
    names = {link: f"link{link}" for link in range(structure.chain.links)} | {ground: "frame"}
    for number, link in enumerate(structure.input_links, 1):
        names[link] = f"input{number}" if len(structure.inputs) > 1 else "input"
    if structure.output is not None:
        names[structure.output] = "output"
    joints = {}
    for hinge, ends in enumerate(edges):
        at = (places[hinge] - places[structure.inputs[0]]) * _BAR
        joint: dict[str, Any] = {
            "type": "prismatic" if hinge in structure.sliders else "revolute",
            "links": [names[link] for link in sorted(ends, key=lambda link: link != ground)],
            "at": [round(at.real, 1), round(at.imag, 1)],
            "driven": hinge in structure.inputs,
        }
        if hinge in structure.sliders:
            joint["axis"] = [round(directions[hinge].real, 4), round(directions[hinge].imag, 4), 0]
            joint["stroke"] = _STROKE if joint["driven"] else None
        joints[letters([hinge])] = joint
    return Mechanism.from_dict({"name": structure.id, "ground": "frame", "joints": joints})


def _reach(mechanism: Mechanism) -> int:
    """How many of the equal legs of a whole sweep the inputs can make together."""
    closure = Closure(mechanism)
    driven = {name: joint for name, joint in mechanism.joints.items() if joint.driven}
    sweeps = {closure.coordinate(name): joint.stroke or 2 * np.pi for name, joint in driven.items()}
    curve = ClosedPoses(closure, {column: sweep / math.tau for column, sweep in sweeps.items()})
    nodes = [start] if (start := curve.start(closure.drawn)) else []
    for leg in range(_LEGS):
        # A sketch that lurches is a poor start, and following a slider to infinity would take long.
        rates = np.abs(nodes[-1].tangent) if nodes else None
        if rates is None or rates.max() * _LEG > _LURCH * rates[-1] or extend(curve, nodes, (leg + 1) * _LEG):
            return leg
    return _LEGS
