"""What each joint lets its second link do against its first.

A pair's slides are fixed in the first link (the groove, the plane), and it turns about a point of the second.
"""

from collections.abc import Sequence

import numpy as np

from kb.errors import KbError, quoted
from kb.geometry.screws import cross, perpendiculars, spelt_direction, unit
from kb.model.joint import DEFAULT_AXIS, Joint
from kb.model.joints.chain import ScrewChain, sliding, turning
from kb.model.joints.contacts import Bearings
from kb.model.joints.record import JointType
from kb.model.joints.types import type_of
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array
from kb.text import Text, join, msg

HELICAL = ("helical", "СС1")
_GROUND_AXES = tuple(np.eye(3))
_SQUARE = 0.02
"""The cosine below which two directions of a sketch are at right angles."""


def joint_dof(joint: Joint) -> int:
    """Between two of its links."""
    return len(type_of(joint).freedoms_of(joint))


def joint_chains(mechanism: Mechanism) -> dict[str, ScrewChain]:
    """The motion of every joint of a mechanism that has geometry. `chain.twists` are its freedoms."""
    chains: dict[str, ScrewChain] = {}
    bearings = None
    # Contacts come last, since they look at their links' bearings.
    for name, joint in sorted(mechanism.joints.items(), key=lambda item: type_of(item[1]).is_contact):
        try:
            if contact := type_of(joint).contact:
                bearings = bearings or Bearings(mechanism, chains)
                chains[name] = contact(joint, bearings)
            else:
                chains[name] = simple_chain(joint)
        except KbError as error:
            raise error.within(join(" ", (msg("joint"), quoted(name)))) from None
    return {name: chains[name] for name in mechanism.joints}


def simple_chain(joint: Joint) -> ScrewChain:
    """The motion of any joint but a contact: its slides, then its turns."""
    kind, at = type_of(joint), np.array(joint.at, dtype=float)
    freedoms, lead = kind.freedoms_of(joint), (joint.pitch or 0.0) / (2 * np.pi) if kind.is_screw else 0.0
    if kind.is_code and not kind.is_screw:
        frame, assumed = _pair_frame(joint, freedoms)
        axes = dict(zip("xyz", frame, strict=True))
    else:
        axes, assumed = _own_axes(joint, kind), None
    slides = [sliding(axes[name[1]], name) for name in sorted(freedoms) if name[0] == "T"]
    turns = [name for name in sorted(freedoms) if name[0] == "R"]
    # A body on a plane spins about the plane's normal first, and then rolls about its own axis.
    if turns == ["Rx", "Rz"] and len(slides) == 2:
        turns.reverse()
    gimbal = len(turns) == 3 and any(name in (joint.drives or ()) for name in turns)
    if gimbal:
        turns.sort(key=lambda name: name not in (joint.drives or ()))
    screws = (*slides, *(turning(axes[name[1]], at, lead, name) for name in turns))
    carrying = len(slides) + (kind.is_screw or (len(turns) == 2 and "axis2" not in kind.directions))
    return ScrewChain(screws, carrying, ball=len(turns) == 3, assumed=assumed, gimbal=gimbal)


def _own_axes(joint: Joint, kind: JointType) -> dict[str, Array]:
    """The axes that its keys give, and the others, square to those, if its freedoms name them."""
    if not kind.axes:
        return dict(zip("xyz", _GROUND_AXES, strict=True))
    axes = {letter: unit(getattr(joint, key) or DEFAULT_AXIS) for letter, key in kind.axes.items()}
    if any(freedom[1] not in axes for freedom in kind.freedoms_of(joint)):
        for first, second, third in ("xyz", "yzx", "zxy"):
            if first in axes and len(axes) == 1:
                axes[second], axes[third] = perpendiculars(axes[first])
            elif first in axes and second in axes and third not in axes:
                axes[third] = unit(cross(axes[first], axes[second]))
    return axes


def _pair_frame(joint: Joint, freedoms: Sequence[str]) -> tuple[list[Array], Text | None]:
    """The pair's x, y and z, and what was assumed about those on which its motion depends."""
    sets = [{freedom[1] for freedom in freedoms if freedom[0] == kind} for kind in "RT"]
    needs_z = any(("y" in letters) != ("z" in letters) for letters in sets)
    needs_x = any(("x" in letters) != ("y" in letters) for letters in sets)
    x, has_axis = unit(joint.axis), joint.axis != DEFAULT_AXIS
    z = unit(joint.normal or DEFAULT_AXIS)
    is_square, is_parallel = abs(x @ z) < _SQUARE, np.linalg.norm(cross(z, x)) < 1e-6
    assumed = None
    if has_axis and joint.normal and is_square:
        # Both are used even where the motion as a whole needs neither, since one freedom may be driven.
        y = unit(cross(z, x))
        return [cross(y, z), y, z] if needs_z and not needs_x else [x, y, cross(x, y)], None
    if not needs_z:
        if needs_x and joint.normal and not has_axis and not is_square:
            assumed = msg("`axis` is along z")
        return [x, *perpendiculars(x)], assumed
    if joint.normal is None:
        assumed = msg("the normal is along z")
        if has_axis and not is_square:
            if needs_x:
                raise KbError(
                    msg(
                        "the motion of {code} depends on its z, the common normal: give `normal`.",
                        code=joint.type,
                    )
                )
            z, assumed = x, msg("`axis` is the normal")
    if not needs_x:
        return [*perpendiculars(z), z], assumed
    if has_axis and is_parallel:
        raise KbError(
            msg(
                "the motion of {code} depends on its x: give an `axis` that is not along `normal`.",
                code=joint.type,
            )
        )
    if has_axis and not is_square:
        assumed = msg("only the part of `normal` across `axis` counts")
    elif not is_square:
        x = perpendiculars(z)[0] if is_parallel else unit(x - (x @ z) * z)
        along = msg("`axis` is along {it}", it=spelt_direction(x))
        assumed = join(", ", (assumed, along)) if assumed else along
    y = unit(cross(z, x))
    return [x, y, cross(x, y)], assumed
