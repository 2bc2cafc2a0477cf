"""Chains as entries of the knowledge base: those that are stored, and any one by its id or name."""

from kb.api.atlas.groups import drives_of
from kb.api.atlas.shapes import ChainSummary, MechanismOnChain, ShownChain, StoredGroup
from kb.atlas.chain import Chain
from kb.atlas.names import id_named, inversion_id, names
from kb.errors import NotFoundError, did_you_mean, quoted
from kb.text import Text, msg, verbatim


def summary(chain: Chain, inversions: int) -> ChainSummary:
    chain_id = chain.id
    return {
        "id": chain_id,
        "name": names().get(chain_id),
        "links": chain.links,
        "dof": chain.dof,
        "assortment": list(chain.assortment),
        "fractionated": chain.skeleton.fractionated,
        "planar": chain.skeleton.planar,
        "inversions": inversions,
        "edges": chain.edges,
    }


def list_chains() -> list[ChainSummary]:
    """The chains and Baranov trusses in the database."""
    from kb.store.atlas import stored_chains
    from kb.store.database import reading

    with reading("atlas") as session:
        return [
            {
                "id": row.id,
                "name": row.words("name"),
                "links": row.links,
                "dof": row.dof,
                "assortment": [int(count) for count in row.assortment.split(",")],
                "fractionated": row.fractionated,
                "planar": row.planar,
                "inversions": row.inversions,
                "edges": edges,
            }
            for row, edges in stored_chains(session)
        ]


def list_assur_groups() -> list[StoredGroup]:
    from kb.store.atlas import stored_groups
    from kb.store.database import reading

    with reading("atlas") as session:
        return [
            {
                "id": group.id,
                "name": inversion.words("name"),
                "links": group.links,
                "class": group.group_class,
                "order": group.group_order,
            }
            for group, inversion in stored_groups(session)
        ]


def find_chain(name: str) -> tuple[Chain, int | None]:
    """The chain that an id or a name stands for and, if it is an inversion's, the link that is the ground."""
    from kb.atlas.identity import parse_id

    chain_id, marked, ground = (id_named(name) or name.strip()).partition("@")
    chain = parse_id(chain_id)
    if chain is None or (marked and ground not in map(str, range(chain.links))):
        raise NotFoundError(
            msg(
                "There is no chain or inversion {name}.{hint} kb atlas lists the ids, such as 6-ab220.",
                name=quoted(name),
                hint=did_you_mean(
                    name, [word for key, text in names().items() for word in (key, text.en, text.ru)]
                ),
            )
        )
    return chain, int(ground) if marked else None


def show(name: str) -> ShownChain:
    """Any chain, stored or not, with its inversions, their Assur groups and the stored mechanisms on it."""
    from kb.atlas.identity import orbits
    from kb.atlas.structures import MAX_LETTERED_LINKS
    from kb.store.atlas import built_on
    from kb.store.database import reading

    chain, ground = find_chain(name)
    alike = orbits(chain)
    with reading("atlas") as session:
        mechanisms: list[MechanismOnChain] = [
            {
                "name": row.name,
                "key": row.key,
                "title": Text(row.title_en, row.title_ru) if row.title_en else verbatim(row.name),
                "inversion": row.inversion_id,
            }
            for row in built_on(session, chain)
        ]
    too_large = chain.dof > 0 and chain.links > MAX_LETTERED_LINKS
    drives = {} if too_large else drives_of(chain, list(alike))
    note = msg("Assur groups are given for up to {n} links.")
    ids = {lowest: inversion_id(chain.id, lowest) for lowest in alike}
    return {
        "kind": "chain",
        **summary(chain, len(alike)),
        "graph6": chain.graph6,
        "inversion": next((ids[lowest] for lowest, links in alike.items() if ground in links), None),
        "inversion_list": [
            {
                "id": key,
                "name": names().get(key),
                "ground": lowest,
                "alike": alike[lowest],
                "drives": drives.get(lowest, []),
            }
            for lowest, key in ids.items()
        ],
        "mechanisms": mechanisms,
        "notes": [note.format(n=MAX_LETTERED_LINKS)] if too_large else [],
    }
