"""Listing and counting planar chains and Baranov trusses. The atlas's other uses are offered here too."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from itertools import islice
from typing import TYPE_CHECKING

from kb.api.atlas.entries import find_chain, list_assur_groups, list_chains, show, summary
from kb.api.atlas.groups import formula, roman
from kb.api.atlas.recognition import chain_notes, chain_of
from kb.api.atlas.shapes import ChainCount, ChainOfMechanism, ChainSummary, ShownChain
from kb.atlas import enumeration
from kb.atlas.chain import Chain
from kb.atlas.names import names
from kb.atlas.request import Request, checked_request, whole_number
from kb.errors import LimitError
from kb.text import Text, msg, plural

if TYPE_CHECKING:
    import networkx as nx

__all__ = [
    "ChainOfMechanism",
    "ShownChain",
    "chain_notes",
    "chain_of",
    "find_chain",
    "formula",
    "list_assur_groups",
    "list_chains",
    "roman",
    "show",
]

MAX_PAGED_LINKS = 14
MAX_PAGE = 1000
MAX_STORED = 50_000


def chains(
    links: int,
    dof: int | None = None,
    *,
    baranov: bool = False,
    assortment: str | Sequence[int] | None = None,
    fractionated: bool | None = None,
    planar: bool | None = None,
    executor: Executor | None = None,
) -> "Iterator[nx.Graph]":
    """Each chain as a graph of links and hinges, with its id, name and inversions in `graph.graph`.

    `dof` is 1 unless given, and 0 for Baranov trusses. Bad input is refused at once, not at the first chain.

    >>> [graph.name for graph in chains(6)]
    ['Watt chain', 'Stephenson chain']
    """
    request = checked_request(links, dof, baranov, assortment, fractionated, planar)
    return (_graph(*found) for found in enumeration.list_chains(request, executor))


def _graph(chain: Chain, inversions: int) -> "nx.Graph":
    graph = chain.graph
    graph.graph.update(
        name=str(names().get(graph.graph["id"], "")),
        dof=chain.dof,
        assortment=chain.assortment,
        fractionated=chain.skeleton.fractionated,
        planar=chain.skeleton.planar,
        inversions=inversions,
    )
    return graph


def summaries(
    request: Request, executor: Executor | None = None, progress: enumeration.Progress | None = None
) -> Iterator[ChainSummary]:
    return (summary(*found) for found in enumeration.list_chains(request, executor, progress))


def graph6_lines(
    request: Request, executor: Executor | None = None, progress: enumeration.Progress | None = None
) -> Iterator[str]:
    return (chain.graph6 for chain, _ in enumeration.list_chains(request, executor, progress))


def count(
    request: Request, executor: Executor | None = None, progress: enumeration.Progress | None = None
) -> ChainCount:
    """Always computed, whatever the database holds."""
    found, inversions = enumeration.count_chains(request, executor, progress)
    return {"count": found, "inversions": inversions}


def count_in_words(request: Request, totals: ChainCount) -> Text:
    if request.dof:
        found = plural("{n} chain", "{n} chains", totals["count"])
        inversions = plural("{n} inversion", "{n} inversions", totals["inversions"])
    else:
        found = plural("{n} Baranov truss", "{n} Baranov trusses", totals["count"])
        inversions = plural("{n} Assur group", "{n} Assur groups", totals["inversions"])
    return found + ", " + inversions


def store(
    request: Request, executor: Executor | None = None, progress: enumeration.Progress | None = None
) -> ChainCount:
    """Add the chains to the database, with their inversions and Assur groups: all of them or none."""
    from kb.store.atlas import add_chains
    from kb.store.database import writing

    found = list(islice(enumeration.list_chains(request, executor, progress), MAX_STORED + 1))
    if len(found) > MAX_STORED:
        raise LimitError(
            msg(
                "At most {most} chains are stored at a time. "
                "Narrow them with --assortment, or write them to a file.",
                most=MAX_STORED,
            )
        )
    with writing("atlas") as session:
        add_chains(session, (chain for chain, _ in found))
    return {"count": len(found), "inversions": sum(inversions for _, inversions in found)}


def interactive(request: Request) -> Request:
    """The request, if it is small enough for a server or a page to answer at once."""
    if request.links > MAX_PAGED_LINKS:
        raise LimitError(
            msg(
                "Here the atlas goes up to {limit} links. For more, use the command kb atlas.",
                limit=MAX_PAGED_LINKS,
            )
        )
    return request


def checked_page(offset: int, limit: int) -> tuple[int, int]:
    if whole_number(limit, "limit", least=1) > MAX_PAGE:
        raise LimitError(
            msg("A page holds at most {most} entries; ask for the rest with offset.", most=MAX_PAGE)
        )
    return whole_number(offset, "offset", least=0), int(limit)


def page(request: Request, offset: int = 0, limit: int = MAX_PAGE) -> list[ChainSummary]:
    """A part of the list, in its fixed order; a page shorter than `limit` is the last."""
    offset, limit = checked_page(offset, limit)
    found = enumeration.list_chains(interactive(request), skip=offset)
    return [summary(*entry) for entry in islice(found, limit)]
