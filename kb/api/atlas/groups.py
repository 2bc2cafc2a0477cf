"""The Assur groups of a chain's inversions, and the structural formula that spells them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from kb.api.atlas.shapes import Drive, GroupOfLinks
from kb.atlas.chain import Chain

if TYPE_CHECKING:
    from kb.atlas.structures import Structure


def drives_of(chain: Chain, grounds: list[int]) -> dict[int, list[Drive]]:
    """For each ground, the distinct ways to put the inputs on it. A truss has one, with no input."""
    from kb.atlas.structures import Need, Structure, structures_on

    found = (
        structures_on(chain, Need()) if chain.dof else (Structure(chain, ground, ()) for ground in grounds)
    )
    drives: dict[int, list[Drive]] = {}
    for structure in found:
        drives.setdefault(structure.ground, []).append(
            {
                "structure": structure.id if chain.dof else None,
                "inputs": structure.input_links,
                "assur_groups": groups_of(structure),
            }
        )
    return drives


def groups_of(structure: "Structure") -> list[GroupOfLinks]:
    from kb.atlas.groups import assur_groups

    return [
        {"links": list(group.links), "class": group.class_, "order": group.order}
        for group in assur_groups(structure.chain, structure.ground, structure.inputs)
    ]


def formula(inputs: Sequence[int], groups: Sequence[GroupOfLinks]) -> str:
    """The structural formula: each input link and group in solving order, after its class.

    >>> formula([1], [{"links": [2, 3], "class": 2, "order": 2}])
    'I(1) → II(2,3)'
    """
    parts = [(1, [link]) for link in inputs] + [(group["class"], group["links"]) for group in groups]
    return " → ".join(f"{roman(rank)}({','.join(map(str, links))})" for rank, links in parts)


def roman(number: int) -> str:
    return "X" * (number // 10) + ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")[number % 10]
