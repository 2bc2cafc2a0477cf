"""Short ways to describe mechanisms in tests, and to redraw them."""

import copy

import numpy as np
from scipy.optimize import least_squares
from scipy.spatial.transform import Rotation

from kb.model.mechanism import Mechanism


def joint(kind, links, at=None, axis=None, **keys):
    described = {"type": kind, "links": links.split(), "at": at, "axis": axis, **keys}
    return {k: v.tolist() if isinstance(v, np.ndarray) else v for k, v in described.items() if v is not None}


def hinge(links, at=None, axis=None, **keys):
    return joint("revolute", links, at, axis, **keys)


def slide(links, axis, **keys):
    return joint("prismatic", links, None, axis, **keys)


def ball(links, at=None):
    return joint("spherical", links, at)


def described(*joints, **tables):
    """The joints are named A, B, C…, and the ground is the link 0."""
    names = (chr(ord("A") + i) if len(joints) <= 26 else f"J{i:04}" for i in range(len(joints)))
    return {"ground": "0", "joints": dict(zip(names, joints, strict=True)), **tables}


def built(*joints, **tables):
    return Mechanism.from_dict(described(*joints, **tables))


def ring(*places):
    """One loop of hinges; each is a point, or a point and an axis."""
    lines = [place if np.ndim(place[0]) else (place, None) for place in places]
    return [hinge(f"{i} {(i + 1) % len(lines)}", *line) for i, line in enumerate(lines)]


def bars(nodes, pairs, grounded, spatial=False):
    """Bars between named points: on compound hinges in the plane, or with a ball at each end."""
    on = {name: ["0"] * (name in grounded) for name in nodes}
    for pair in pairs.split():
        for name in pair:
            on[name].append(pair)
    if spatial:
        return [ball(f"{on[n][0]} {link}", nodes[n]) for n in nodes for link in on[n][1:]]
    return [hinge(" ".join(links), nodes[name]) for name, links in on.items() if len(links) > 1]


def denavit_hartenberg(lengths, twists, offsets, start):
    """A loop of hinges closed by SciPy, with the first angle as in `start`. Angles are in degrees."""

    def frames(angles):
        found = [np.eye(4)]
        for length, twist, offset, angle in zip(lengths, twists, offsets, [start[0], *angles], strict=True):
            step = np.eye(4)
            step[:3, :3] = Rotation.from_euler("ZX", [angle, twist], degrees=True).as_matrix()
            step[:3, 3] = step[:3, 0] * length + [0, 0, offset]
            found.append(found[-1] @ step)
        return found

    exact = dict.fromkeys(("xtol", "ftol", "gtol"), 1e-15)
    fit = least_squares(lambda angles: (frames(angles)[-1] - np.eye(4)).ravel(), start[1:], **exact)
    assert fit.cost < 1e-24
    return ring(*((100 * frame[:3, 3], frame[:3, 2]) for frame in frames(fit.x)[:-1]))


def redrawn(description, seed, scale=1.0, shift=0.0, digits=17, shuffle=True):
    """Turned, scaled, moved and rounded, with the joints renamed and written in another order."""
    random = np.random.default_rng(seed)
    turn, offset = Rotation.random(rng=random).as_matrix(), shift * scale * random.normal(size=3)

    def direction(vector):
        return [float(f"{x:.{digits}g}") for x in turn @ [*vector, 0][:3]]

    def point(place):
        return [float(f"{x:.{digits}g}") for x in scale * turn @ [*place, 0][:3] + offset]

    new = copy.deepcopy(
        {key: description[key] for key in ("ground", "joints", "couplings") if key in description}
    )
    for item in new["joints"].values():
        axis = item.get("axis", [0, 0, 1])
        item["axis"] = direction(np.array(axis) / np.linalg.norm(axis))
        item |= {key: direction(item[key]) for key in ("axis2", "normal") if key in item}
        item |= {key: point(item[key]) for key in ("at",) if key in item}
        item |= {key: item[key] * scale for key in ("pitch",) if key in item}
        item |= {
            k: [p if p == "flat" else point(p) for p in item[k]] for k in ("centres", "profile") if k in item
        }
    old = list(new["joints"])
    names = dict(zip(old, random.permutation(old).tolist() if shuffle else old, strict=True))
    for coupling in new.get("couplings", {}).values():
        units = [scale if new["joints"][name]["type"] == "prismatic" else 1 for name in coupling["joints"]]
        weights = coupling.pop("weights", None) or [coupling.pop("ratio"), -1]
        coupling["weights"] = [weight / unit for weight, unit in zip(weights, units, strict=True)]
        coupling["joints"] = [names[name] for name in coupling["joints"]]
    new["joints"] = {names[name]: new["joints"][name] for name in random.permutation(old).tolist()}
    return Mechanism.from_dict(new)
