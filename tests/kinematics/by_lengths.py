"""Linkages given by their lengths, written briefly."""

from kb.kinematics.assembling.assemblies import find_assembly
from kb.model.mechanism import Mechanism

FOUR_BAR = {"A": "frame crank", "B": "crank coupler", "C": "coupler rocker", "D": "frame rocker"}
SLIDER_CRANK = {"A": "frame crank", "B": "crank rod", "C": "rod ram", "S": "frame / ram"}


def linkage(joints, lengths, driven="A", keys=None, **more):
    """A slash between two links makes their joint a slide. `keys` has further keys of the joints."""
    described = {
        name: {
            "type": "prismatic" if "/" in links else "revolute",
            "links": links.replace("/", "").split(),
            "driven": name in driven.split(),
            **(keys or {}).get(name, {}),
        }
        for name, links in joints.items()
    }
    return Mechanism.from_dict({"ground": "frame", "joints": described, "lengths": lengths, **more})


def four_bar(crank, coupler, rocker, frame, **more):
    return linkage(FOUR_BAR, {"A-B": crank, "B-C": coupler, "C-D": rocker, "A-D": frame}, **more)


def places(mechanism):
    return {name: complex(*x.at[:2]) for name, x in (mechanism.joints | mechanism.points).items()}


def every_assembly(mechanism, direction=None):
    total = find_assembly(mechanism, 1, direction).total
    return [places(find_assembly(mechanism, n + 1, direction).mechanism) for n in range(total)]
