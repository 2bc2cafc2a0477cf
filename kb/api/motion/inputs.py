"""What `drive` and `assembly` can be for a mechanism."""

from kb.errors import KbError
from kb.model.joints.types import type_of
from kb.model.mechanism import Mechanism
from kb.simulation.simulation import assembled


def possible_inputs(mechanism: Mechanism) -> list[str]:
    """A joint of one freedom by its name, and each freedom of any other but a mesh or a cam as `A.Tx`."""
    names = []
    for name, joint in mechanism.joints.items():
        freedoms = () if type_of(joint).is_contact else type_of(joint).freedoms_of(joint)
        names += [name] if len(freedoms) == 1 else [f"{name}.{freedom}" for freedom in freedoms]
    return list(dict.fromkeys([*names, *given_inputs(mechanism)]))


def given_inputs(mechanism: Mechanism) -> list[str]:
    """Those that its file drives."""
    names = []
    for name, joint in mechanism.joints.items():
        names += [f"{name}.{freedom}" for freedom in joint.drives] if joint.drives else [name] * joint.driven
    return names


def count_assemblies(mechanism: Mechanism) -> int:
    """1 if there is no choice, or they cannot be listed."""
    try:
        _, chosen = assembled(mechanism, None, 1)
    except KbError:
        return 1
    return (chosen and chosen[1]) or 1
