"""What each joint lets its second link do against its first.

A pair's slides are fixed in the first link (the groove, the plane), and it turns about a point of the second.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from kb.errors import KbError, quoted
from kb.geometry.screws import cross, perpendiculars, spelt_direction, unit
from kb.model.joint import DEFAULT_AXIS, Joint
from kb.model.joints.chain import ScrewChain, sliding, turning
from kb.model.joints.contacts import Bearings, cam_chain, gear_chain
from kb.model.joints.types import JOINT_TYPES
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array
from kb.text import Text, join

HELICAL = ("helical", "СС1")
_CONTACTS = {"cam": cam_chain, "gear": gear_chain}
_ABOUT_AXIS = {
    "fixed": (),
    "revolute": ("Rz",),
    "prismatic": ("Tz",),
    "cylindrical": ("Tz", "Rz"),
    "planar": ("Tx", "Ty", "Rz"),
}
_ANY_WAY = {"spherical": ("Rx", "Ry", "Rz"), "free": ("Tx", "Ty", "Tz", "Rx", "Ry", "Rz")}
_SQUARE = 0.02
"""The cosine below which two directions of a sketch are at right angles."""


def pair_freedoms(code: str) -> tuple[str, ...]:
    from kb.pairs.catalogue import find_pair

    return tuple(find_pair(code).freedoms)


def joint_dof(joint: Joint) -> int:
    """Between two of its links."""
    if joint.type in JOINT_TYPES:
        return 5 if joint.crowned else JOINT_TYPES[joint.type].dof
    return 1 if joint.type in HELICAL else len(pair_freedoms(joint.type))


def joint_chains(mechanism: Mechanism) -> dict[str, ScrewChain]:
    """The motion of every joint of a mechanism that has geometry. `chain.twists` are its freedoms."""
    chains: dict[str, ScrewChain] = {}
    bearings = None
    # Cams and gears come last, since they look at their links' bearings.
    for name, joint in sorted(mechanism.joints.items(), key=lambda item: item[1].type in _CONTACTS):
        try:
            if joint.type in _CONTACTS:
                bearings = bearings or Bearings(mechanism, chains)
                chains[name] = _CONTACTS[joint.type](joint, bearings)
            else:
                chains[name] = simple_chain(joint)
        except KbError as error:
            raise error.within(join(" ", (Text("joint", "пара"), quoted(name)))) from None
    return {name: chains[name] for name in mechanism.joints}


def simple_chain(joint: Joint) -> ScrewChain:
    """The motion of any joint but a cam or a gear."""
    at, axis = np.array(joint.at, dtype=float), unit(joint.axis)
    if joint.type == "revolute":
        return ScrewChain((turning(axis, at),))
    if joint.type in HELICAL:
        return ScrewChain((turning(axis, at, (joint.pitch or 0.0) / (2 * np.pi)),), 1)
    if joint.type == "universal":
        return ScrewChain((turning(axis, at), turning(unit(joint.axis2), at)))  # type: ignore[arg-type]
    if joint.type in _ANY_WAY:
        return _chain_of(_ANY_WAY[joint.type], list(np.eye(3)), at)
    if joint.type in _ABOUT_AXIS:
        return _chain_of(_ABOUT_AXIS[joint.type], [*perpendiculars(axis), axis], at)
    freedoms = pair_freedoms(joint.type)
    frame, assumed = _pair_frame(joint, freedoms)
    return replace(_chain_of(freedoms, frame, at), assumed=assumed)


def _chain_of(freedoms: Sequence[str], frame: Sequence[Array], at: Array) -> ScrewChain:
    axes = dict(zip("xyz", frame, strict=True))
    slides = [sliding(axes[letter]) for letter in "xyz" if f"T{letter}" in freedoms]
    turns = [letter for letter in "xyz" if f"R{letter}" in freedoms]
    # A body on a plane spins about the plane's normal first, and then rolls about its own axis.
    if turns == ["x", "z"] and len(slides) == 2:
        turns.reverse()
    contact = len(slides) + (len(turns) == 2)
    return ScrewChain(
        (*slides, *(turning(axes[letter], at) for letter in turns)), contact, ball=len(turns) == 3
    )


def _pair_frame(joint: Joint, freedoms: Sequence[str]) -> tuple[list[Array], Text | None]:
    """The pair's x, y and z, and what was assumed about those on which its motion depends."""
    sets = [{freedom[1] for freedom in freedoms if freedom[0] == kind} for kind in "RT"]
    needs_z = any(("y" in letters) != ("z" in letters) for letters in sets)
    needs_x = any(("x" in letters) != ("y" in letters) for letters in sets)
    x, has_axis = unit(joint.axis), joint.axis != DEFAULT_AXIS
    z = unit(joint.normal or DEFAULT_AXIS)
    is_square, is_parallel = abs(x @ z) < _SQUARE, np.linalg.norm(cross(z, x)) < 1e-6
    assumed = None
    if not needs_z:
        if needs_x and joint.normal and not has_axis and not is_square:
            assumed = Text("`axis` is along z", "`axis` направлена по z")
        return [x, *perpendiculars(x)], assumed
    if joint.normal is None:
        assumed = Text("the normal is along z", "нормаль направлена по z")
        if has_axis and not is_square:
            if needs_x:
                raise KbError(
                    "the motion of {code} depends on its z, the common normal: give `normal`.",
                    "движение пары {code} зависит от её оси z, общей нормали: задайте `normal`.",
                    code=joint.type,
                )
            z, assumed = x, Text("`axis` is the normal", "`axis` задаёт нормаль")
    if not needs_x:
        return [*perpendiculars(z), z], assumed
    if has_axis and is_parallel:
        raise KbError(
            "the motion of {code} depends on its x: give an `axis` that is not along `normal`.",
            "движение пары {code} зависит от её оси x: задайте `axis` не вдоль `normal`.",
            code=joint.type,
        )
    if has_axis and not is_square:
        assumed = Text(
            "only the part of `normal` across `axis` counts",
            "учитывается лишь составляющая `normal` поперёк `axis`",
        )
    elif not is_square:
        x = perpendiculars(z)[0] if is_parallel else unit(x - (x @ z) * z)
        along = Text("`axis` is along {it}", "`axis` направлена по {it}").format(it=spelt_direction(x))
        assumed = join(", ", (assumed, along)) if assumed else along
    y = unit(cross(z, x))
    return [x, y, cross(x, y)], assumed
