"""Every chain and Baranov truss of up to ten links, computed afresh, and the chains of the catalogue."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from kb.atlas.chain import Chain
from kb.atlas.enumeration import list_chains
from kb.atlas.groups import assur_groups
from kb.atlas.identity import orbits
from kb.atlas.names import inversion_id, names
from kb.atlas.request import Request
from kb.errors import KbError
from kb.store.atlas import chain_rows
from kb.store.filling import Rows, write_rows
from kb.store.mechanism_rows import from_stored
from kb.store.mechanisms import descriptions
from kb.store.sections.mechanisms import read_catalogue
from kb.store.tables.atlas import AssurGroupRow, ChainHinge, ChainRow, InversionRow, MechanismChain
from kb.store.tables.base import Base, both
from kb.store.tables.mechanisms import MechanismRow

SHIPPED_LINKS = 10
_OF_CATALOGUE = MechanismChain.mechanism_key.startswith("catalogue/")


def rows() -> list[Rows]:
    requests = [
        Request(links, dof) for links in range(3, SHIPPED_LINKS + 1) for dof in range(links - 3, -1, -2)
    ]
    made = rows_of(chain for request in requests for chain, _ in list_chains(request))
    shipped = select(ChainRow.id).where(ChainRow.links <= SHIPPED_LINKS)
    return [
        Rows(ChainRow, made[ChainRow], ChainRow.links <= SHIPPED_LINKS),
        Rows(ChainHinge, made[ChainHinge], ChainHinge.chain_id.in_(shipped)),
        Rows(InversionRow, made[InversionRow], InversionRow.chain_id.in_(shipped)),
        Rows(AssurGroupRow, made[AssurGroupRow], AssurGroupRow.links < SHIPPED_LINKS),
        Rows(
            MechanismChain,
            list(chain_rows((f"catalogue/{m.name}", m) for m in read_catalogue())),
            _OF_CATALOGUE,
        ),
    ]


def rows_of(chains: Iterable[Chain]) -> dict[type[Base], list[dict[str, Any]]]:
    """By table, parents first."""
    made: dict[type[Base], list] = {ChainRow: [], ChainHinge: [], InversionRow: [], AssurGroupRow: []}
    for chain in chains:
        chain_id, alike, around = chain.id, orbits(chain), chain.neighbours
        made[ChainRow].append(
            {
                "id": chain_id,
                "links": chain.links,
                "hinges": chain.hinges,
                "dof": chain.dof,
                "assortment": ",".join(map(str, chain.assortment)),
                "fractionated": chain.skeleton.fractionated,
                "planar": chain.skeleton.planar,
                "inversions": len(alike),
                "graph6": chain.graph6,
                "basis": "derived",
                **both(name=names().get(chain_id)),
            }
        )
        made[ChainHinge] += [
            {"chain_id": chain_id, "first_link": a, "second_link": b} for a, b in chain.edges
        ]
        for ground, links in alike.items():
            key = inversion_id(chain_id, ground)
            row = {"id": key, "chain_id": chain_id, "ground": ground, "alike": len(links)}
            made[InversionRow].append(
                row | {"ground_hinges": len(around[ground]), **both(name=names().get(key))}
            )
            if not chain.dof:
                (group,) = assur_groups(chain, ground, ())
                made[AssurGroupRow].append(
                    {
                        "id": key,
                        "links": len(group.links),
                        "group_class": group.class_,
                        "group_order": group.order,
                    }
                )
    return made


def derive_own(session: Session) -> None:
    own = {}
    for key, description in descriptions(session, MechanismRow.origin == "user").items():
        with suppress(KbError):
            own[key] = from_stored(description)
    write_rows(session.connection(), Rows(MechanismChain, list(chain_rows(own.items())), ~_OF_CATALOGUE))
