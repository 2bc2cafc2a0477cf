"""Reading the atlas's tables, and adding larger sets of chains to them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING, Any

from sqlalchemy import Row, insert, select
from sqlalchemy.orm import Session

from kb.atlas.chain import Chain, Edge
from kb.errors import KbError
from kb.store.tables.atlas import AssurGroupRow, ChainHinge, ChainRow, InversionRow, MechanismChain
from kb.store.tables.mechanisms import MechanismRow

if TYPE_CHECKING:
    from kb.model.mechanism import Mechanism

_CHAINS_AT_ONCE = 2000


def stored_chains(session: Session) -> list[tuple[ChainRow, list[Edge]]]:
    edges = defaultdict(list)
    for chain_id, first, second in session.execute(select(ChainHinge.__table__)):
        edges[chain_id].append((first, second))
    rows = sorted(session.scalars(select(ChainRow)), key=lambda row: (row.links, row.dof, row.id))
    return [(row, sorted(edges[row.id])) for row in rows]


def stored_groups(session: Session) -> list[Row[Any, Any]]:
    """Each Assur group with the inversion that it is."""
    rows = session.execute(select(AssurGroupRow, InversionRow).join(InversionRow))
    return sorted(rows, key=lambda row: (row[0].links, row[0].group_class, row[0].group_order, row[0].id))


def built_on(session: Session, chain: Chain) -> list[Any]:
    """The mechanisms on a chain, the catalogue's and then users', each with its inversion's id."""
    query = (
        select(MechanismRow.key, MechanismRow.name, MechanismRow.title_en, MechanismRow.title_ru)
        .add_columns(MechanismChain.inversion_id)
        .join(MechanismChain)
        .where(MechanismChain.chain_id == chain.id)
    )
    return sorted(session.execute(query), key=lambda row: row.key)


def chain_rows(mechanisms: Iterable[tuple[str, "Mechanism"]]) -> Iterator[dict[str, str]]:
    """Of `mechanism_chains`, for mechanisms by their keys."""
    from kb.atlas.recognition import recognise

    for key, mechanism in mechanisms:
        with suppress(KbError):  # Work in progress may have no plane to find.
            if place := recognise(mechanism):
                yield {"mechanism_key": key, "chain_id": place.chain, "inversion_id": place.inversion}


def add_chains(session: Session, chains: Iterable[Chain]) -> None:
    """Those that are there already are left alone."""
    from kb.store.sections.atlas import rows_of

    present = set(session.scalars(select(ChainRow.id)))
    new = (chain for chain in chains if chain.id not in present)
    while batch := list(islice(new, _CHAINS_AT_ONCE)):
        for table, rows in rows_of(batch).items():
            if rows:
                session.connection().execute(insert(table), rows)
