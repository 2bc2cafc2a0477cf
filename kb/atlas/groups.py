"""The Assur groups of a chain with its ground and inputs chosen."""

from dataclasses import dataclass
from functools import lru_cache

from kb.atlas.chain import Chain
from kb.model.joint import Joint
from kb.model.mechanism import Mechanism
from kb.structure.assur import decompose


@dataclass(frozen=True)
class Group:
    links: tuple[int, ...]
    class_: int
    order: int


@lru_cache(maxsize=4096)
def assur_groups(chain: Chain, ground: int, inputs: tuple[int, ...]) -> tuple[Group, ...]:
    """In solving order. `inputs` are places in `Chain.edges`. Sliders in place of hinges change nothing."""
    joints = {
        str(hinge): Joint.model_construct(
            type="revolute", links=tuple(map(str, ends)), driven=hinge in inputs
        )
        for hinge, ends in enumerate(chain.edges)
    }
    found = decompose(Mechanism.model_construct(ground=str(ground), joints=joints), dict.fromkeys(joints, 1))
    return tuple(
        Group(tuple(sorted(map(int, group.links))), group.group_class, group.order) for group in found.groups
    )
