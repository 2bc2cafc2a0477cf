"""The named types of joint, and the catalogue: `seeds/mechanisms/`, a mechanism file each."""

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from kb.errors import KbError
from kb.model.isomorphism import structure_key
from kb.model.joints.types import JOINT_TYPES
from kb.model.mechanism import Mechanism
from kb.resources import read_seed, shipped
from kb.store.filling import Rows
from kb.store.mechanism_rows import to_rows
from kb.store.mechanisms import descriptions
from kb.store.revisions import spell_out_names
from kb.store.tables.base import both
from kb.store.tables.mechanisms import PARTS, CatalogueTerm, JointType, JointTypePair, MechanismRow


def rows() -> list[Rows]:
    entries = [to_rows(mechanism, "catalogue") for mechanism in read_catalogue()]
    owned = {MechanismRow: MechanismRow.origin == "catalogue"} | {
        table: table.mechanism_key.startswith("catalogue/") for table in PARTS
    }
    vocabulary = read_seed("catalogue.toml")
    terms = [
        {"kind": kind, "key": key, "position": position, **both(title=title)}
        for kind, table in (("family", "families"), ("function", "functions"))
        for position, (key, title) in enumerate(vocabulary[table].items())
    ]
    types = [{"name": name, "dof": kind.dof, **both(title=kind.title)} for name, kind in JOINT_TYPES.items()]
    realisations = [
        {"joint_type": name, "pair_code": code, "position": position}
        for name, kind in JOINT_TYPES.items()
        for position, code in enumerate(kind.pairs)
    ]
    return [
        Rows(CatalogueTerm, terms),
        Rows(JointType, types),
        Rows(JointTypePair, realisations),
        *(
            Rows(table, [row for entry in entries for row in entry[table]], ours)
            for table, ours in owned.items()
        ),
    ]


def derive_own(session: Session) -> None:
    spell_out_names(session)
    is_own = MechanismRow.origin == "user"
    known = {
        row.key: row.structure for row in session.execute(select(MechanismRow.key, MechanismRow.structure))
    }
    for key, description in descriptions(session, is_own).items():
        if (structure := structure_key(description)) != known[key]:
            session.connection().execute(
                update(MechanismRow).where(MechanismRow.key == key).values(structure=structure)
            )


def read_catalogue() -> list[Mechanism]:
    mechanisms = []
    for path in sorted(shipped("seeds").glob("mechanisms/*.toml")):
        try:
            mechanisms.append(Mechanism.from_dict(read_seed(f"mechanisms/{path.name}")))
        except KbError as error:
            raise error.within(str(path)) from None
    return mechanisms
