"""Structures by need: type synthesis from the atlas, and a mechanism to start from."""

from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING

from typing_extensions import TypedDict

from kb.api.atlas import MAX_PAGE, checked_page
from kb.api.atlas.groups import groups_of
from kb.api.atlas.shapes import GroupOfLinks
from kb.atlas.enumeration import Progress, list_chains
from kb.atlas.names import inversion_id, names
from kb.atlas.request import Request, checked_request, whole_number
from kb.atlas.structures import JOINT_KINDS, Need, Structure, letters, parse_structure, structures_on
from kb.errors import KbError, LimitError, NotFoundError, quoted
from kb.text import Text, msg

if TYPE_CHECKING:
    from kb.model.mechanism import Mechanism

MAX_LINKS = 12
MAX_OFFSET = 100_000


class StructureSummary(TypedDict):
    id: str
    chain: str
    inversion: str
    name: Text | None
    joints: dict[str, tuple[int, int]]
    ground: int
    inputs: list[str]
    sliders: list[str]
    output: int | None
    assur_groups: list[GroupOfLinks]


def checked_need(
    links: int,
    inputs: int = 1,
    sliders: int = 0,
    drive: str = "any",
    output: str | None = None,
    dyads_only: bool = False,
) -> tuple[Request, Need]:
    """`drive` and `output` are the kinds of joint by which those links stand on the ground."""
    if whole_number(links, "links") > MAX_LINKS:
        raise LimitError(msg("Structures are listed for up to {most} links.", most=MAX_LINKS))
    request = checked_request(links, whole_number(inputs, "inputs", least=1))
    if whole_number(sliders, "sliders", least=0) > request.hinges:
        raise KbError(
            msg(
                "These mechanisms have {joints} joints, so they cannot have {sliders} sliders.",
                joints=request.hinges,
                sliders=sliders,
            )
        )
    need = Need(int(sliders), _kind(drive, "drive"), _kind(output, "output") if output else None, dyads_only)
    least = request.dof * (need.drive == "prismatic") + (need.output == "prismatic")
    if sliders < least:
        raise KbError(
            msg("Sliding inputs and outputs count among the sliders: ask for at least {least}.", least=least)
        )
    return request, need


def _kind(given: str, name: str) -> str:
    kind = str(given).strip().lower()
    if kind not in JOINT_KINDS:
        raise KbError(
            msg(
                "{name} is one of {kinds}, not {given}.",
                name=name,
                kinds=", ".join(JOINT_KINDS),
                given=quoted(given),
            )
        )
    return kind


def _found(request: Request, need: Need) -> Iterator[Structure]:
    return (found for chain, _ in list_chains(request) for found in structures_on(chain, need))


def structures(request: Request, need: Need) -> Iterator[StructureSummary]:
    """Each structure that meets the need, once up to isomorphism.

    >>> len(list(structures(*checked_need(links=6))))
    9
    """
    return map(_summary, _found(request, need))


def count_structures(
    request: Request, need: Need, most: int | None = None, progress: Progress | None = None
) -> int:
    """Counting stops at `most`. `progress` is told the chains done, their number, and the count so far."""
    chains, found = [chain for chain, _ in list_chains(request)], 0
    for done, chain in enumerate(chains, 1):
        found += sum(1 for _ in islice(structures_on(chain, need), None if most is None else most - found))
        if found == most:
            break
        if progress:
            progress(done, len(chains), found)
    return found


def page(request: Request, need: Need, offset: int = 0, limit: int = MAX_PAGE) -> list[StructureSummary]:
    """A part of the list, in its fixed order; a page shorter than `limit` is the last."""
    offset, limit = checked_page(offset, limit)
    if offset > MAX_OFFSET:
        raise LimitError(
            msg(
                "Pages reach the first {most} structures. Narrow the need, or use the command kb structures.",
                most=MAX_OFFSET,
            )
        )
    return [_summary(found) for found in islice(_found(request, need), offset, offset + limit)]


def _summary(structure: Structure) -> StructureSummary:
    chain_id = structure.chain.id
    inversion = inversion_id(chain_id, structure.ground)
    return {
        "id": structure.id,
        "chain": chain_id,
        "inversion": inversion,
        "name": names().get(inversion) or names().get(chain_id),
        "joints": {letters([hinge]): ends for hinge, ends in enumerate(structure.chain.edges)},
        "ground": structure.ground,
        "inputs": list(letters(structure.inputs)),
        "sliders": list(letters(structure.sliders)),
        "output": structure.output,
        "assur_groups": groups_of(structure),
    }


def input_links(entry: StructureSummary) -> list[int]:
    return [sum(entry["joints"][name]) - entry["ground"] for name in entry["inputs"]]


def find_structure(structure_id: str) -> Structure:
    structure = parse_structure(structure_id)
    if structure is None:
        raise NotFoundError(
            msg(
                "There is no structure {name}. kb structures --links N lists the ids, such as 4-aa3@0.inA.",
                name=quoted(structure_id),
            )
        )
    return structure


def starting_mechanism(structure_id: str) -> "Mechanism":
    """The structure with a geometry that moves, to be adjusted from there."""
    from kb.atlas import geometry

    return geometry.starting_mechanism(find_structure(structure_id))
