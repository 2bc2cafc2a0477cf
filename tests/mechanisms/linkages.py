"""Mechanisms built from their dimensions, and checks that hold for any motion."""

import cmath
import math
from itertools import combinations

import numpy as np

from kb.model.mechanism import Mechanism

BY_CLOSURE = "by closure"


def xy(z):
    return [complex(z).real, complex(z).imag]


def hinge(links, at, **more):
    return {"type": "revolute", "links": links.split(), "at": xy(at), **more}


def slide(links, at, along, **more):
    return {"type": "prismatic", "links": links.split(), "at": xy(at), "axis": xy(along), **more}


def built(joints, **more):
    return Mechanism.from_dict({"ground": "frame", "joints": joints, **more})


def four_bar_joints(ground, crank, coupler, rocker, start, side=1):
    b = cmath.rect(crank, math.radians(start))
    span = ground - b
    along = (abs(span) ** 2 + coupler**2 - rocker**2) / (2 * abs(span))
    c = b + span / abs(span) * complex(along, side * math.sqrt(max(coupler**2 - along**2, 0)))
    return {
        "A": hinge("frame crank", 0, driven=True),
        "B": hinge("crank coupler", b),
        "C": hinge("coupler rocker", c),
        "D": hinge("rocker frame", ground),
    }


def four_bar(*dimensions, side=1, **more):
    return built(four_bar_joints(*dimensions, side), **more)


def slider_crank(crank, rod, start, offset=0.0, driven="A", **more):
    b = cmath.rect(crank, math.radians(start))
    c = complex(b.real + math.sqrt(rod**2 - (offset - b.imag) ** 2), offset)
    joints = {
        "A": hinge("frame crank", 0),
        "B": hinge("crank rod", b),
        "C": hinge("rod slider", c),
        "D": slide("frame slider", c, 1),
    }
    joints[driven]["driven"] = True
    return built(joints, **more)


def by_closure(mechanism):
    """Named so that conftest.py has its whole loop closure followed, whatever groups it has."""
    return mechanism.model_copy(update={"name": BY_CLOSURE})


SOLVERS = {"closed form": lambda mechanism: mechanism, "closure": by_closure}


def vectors(frame, name, kind=""):
    return frame[[column for x in "xyz" if (column := f"{name}.{kind}{x}") in frame]].to_numpy()


def stretch(mechanism, frame):
    """The most by which two hinges, balls or points of one link change their distance."""
    places = {
        name: j for name, j in mechanism.joints.items() if j.type in ("revolute", "spherical", "universal")
    }
    carriers = {name: j.links for name, j in places.items()} | {
        n: (p.link,) for n, p in mechanism.points.items()
    }
    drawn = {name: part.at for name, part in (places | mechanism.points).items()}
    errors = [
        np.abs(
            np.linalg.norm(vectors(frame, a) - vectors(frame, b), axis=1) - math.dist(drawn[a], drawn[b])
        ).max()
        for a, b in combinations(carriers, 2)
        if set(carriers[a]) & set(carriers[b])
    ]
    return max(errors, default=0.0)


def derivative_error(frame, margin=2):
    """Velocities and accelerations against five-point differences, as a share of their size."""
    step = abs(frame["input"].iloc[1] - frame["input"].iloc[0]) / frame.attrs["speed"]
    step = math.radians(step) if frame.attrs["input"]["unit"] == "deg" else step
    errors = []
    for name in (column[:-2] for column in frame if column.endswith(".x")):
        for lower, higher in (("", "v"), ("v", "a")):
            x, given = vectors(frame, name, lower), vectors(frame, name, higher)[2:-2]
            differences = (x[:-4] - 8 * x[1:-3] + 8 * x[3:-1] - x[4:]) / (12 * step)
            rows = slice(margin, len(given) - margin)
            errors.append(np.abs(differences - given)[rows].max() / (np.abs(given[rows]).max() + 1e-3))
    return max(errors)
