"""The types of joint. Each module of this package declares one as `TYPE`; a pair's code is a type too.

>>> joint_type("spherical").is_pin, joint_type("ШЖ3").freedoms
(True, ('Rx', 'Tx', 'Ry'))
"""

from contextlib import suppress
from dataclasses import replace
from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import TYPE_CHECKING

from kb.errors import KbError, NotFoundError, did_you_mean, quoted
from kb.model.joints.record import JointType
from kb.names import folded
from kb.text import msg, verbatim

if TYPE_CHECKING:
    from kb.model.joint import Joint


def declared_types() -> dict[str, JointType]:
    found = [import_module(f"{__name__}.{module.name}").TYPE for module in iter_modules(__path__)]
    return {kind.name: kind for kind in sorted(found, key=lambda kind: (kind.position, kind.name))}


JOINT_TYPES = declared_types()
"""The named types."""


def joint_type(name: str) -> JointType:
    """The record of a named type or of a pair's code."""
    return JOINT_TYPES.get(name) or _pair_type(name)


def type_of(joint: "Joint") -> JointType:
    return JOINT_TYPES.get(joint.type) or _pair_type(joint.type)


def types_in(form: str) -> dict[str, str]:
    """The type that each word of a robot format stands for."""
    return {word: name for name, kind in JOINT_TYPES.items() for word in kind.formats.get(form, ())}


@cache
def _pair_type(code: str) -> JointType:
    from kb.pairs.catalogue import find_pair
    from kb.pairs.complexes import SCREW

    pair = find_pair(code)
    kind = JointType(
        name=pair.code,
        title=verbatim(pair.code),
        pairs=(pair.code,),
        freedoms=tuple(pair.freedoms),
        axes={"x": "axis", "z": "normal"},
        symbol="roller on patch" if pair.code.startswith("Ц") else "ball on patch",
        is_code=True,
    )
    if pair.freedoms == (SCREW,):
        return replace(kind, freedoms=("Rx",), axes={"x": "axis"}, takes=("pitch",), needs=("pitch",))
    return kind


def check_keys(joint: "Joint") -> None:
    """That a joint has no key of another type, and no more links than its type can join."""
    kind = type_of(joint)
    if len(joint.links) > 2 and not kind.is_hinge:
        raise KbError(msg("only a revolute joint can join more than two links."))
    kind.check_freedoms(joint, joint.drives or ())
    for key in sorted(joint.model_fields_set.difference(kind.takes, ("type", "links", "at", "axis"))):
        owners = [other for other in JOINT_TYPES.values() if key in other.takes]
        if owners and getattr(joint, key) != type(joint).model_fields[key].default:
            codes = [code for other in owners for code in other.pairs if key in _pair_type(code).takes]
            raise KbError(
                msg(
                    "{key} belongs to the type {types}.",
                    key=key,
                    types=", ".join([*(other.name for other in owners), *codes]),
                )
            )


def canonical_type(typed: str) -> str:
    """A named type, or the code of a pair, however it was spelt."""
    if typed in JOINT_TYPES:
        return typed
    word = folded(typed)
    by_name = {spelling: name for name, kind in JOINT_TYPES.items() for spelling in (name, kind.title.ru)}
    if named := [name for spelling, name in by_name.items() if folded(spelling) == word]:
        return named[0]

    from kb.pairs.catalogue import all_pairs, find_pair
    from kb.pairs.notation import nearest_codes

    with suppress(NotFoundError):
        return find_pair(typed).code
    meant = [name for name, kind in JOINT_TYPES.items() if word in map(folded, kind.aliases)]
    raise KbError(
        msg(
            "unknown type {name}.{hint} A type is one of {known}, or a pair's code.",
            name=quoted(typed),
            hint=did_you_mean(meant[0], meant) if meant else nearest_codes(typed, all_pairs(), also=by_name),
            known=", ".join(JOINT_TYPES),
        )
    )
