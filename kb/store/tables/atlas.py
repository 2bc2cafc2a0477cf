"""The atlas: planar chains, Baranov trusses, their inversions and the Assur groups. Only names are cited."""

from sqlalchemy import CheckConstraint, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from kb.store.tables import mechanisms  # noqa: F401  (the target of a foreign key)
from kb.store.tables.base import BASES, Base, one_of


class ChainRow(Base):
    """A planar chain or, with mobility 0, a Baranov truss: all up to ten links, others on request."""

    __tablename__ = "chains"
    __table_args__ = (
        CheckConstraint("dof >= 0 AND dof = 3 * (links - 1) - 2 * hinges", name="dof"),
        one_of("basis", BASES),
    )

    id: Mapped[str] = mapped_column(primary_key=True, doc="Canonical, and the same in every release")
    links: Mapped[int] = mapped_column(index=True)
    hinges: Mapped[int]
    dof: Mapped[int] = mapped_column(doc="Mobility")
    assortment: Mapped[str] = mapped_column(doc="Numbers of binary, ternary… links, between commas")
    fractionated: Mapped[bool] = mapped_column(doc="Whether it has a cut link")
    planar: Mapped[bool] = mapped_column(doc="Whether its graph can be drawn without crossings")
    inversions: Mapped[int]
    graph6: Mapped[str]
    name_en: Mapped[str | None]
    name_ru: Mapped[str | None]
    basis: Mapped[str]


class ChainHinge(Base):
    """A hinge of a chain: an edge of its graph. Links are numbered from 0."""

    __tablename__ = "chain_hinges"
    __table_args__ = (CheckConstraint("0 <= first_link AND first_link < second_link", name="order"),)

    chain_id: Mapped[str] = mapped_column(ForeignKey("chains.id", ondelete="CASCADE"), primary_key=True)
    first_link: Mapped[int] = mapped_column(primary_key=True)
    second_link: Mapped[int] = mapped_column(primary_key=True)


class InversionRow(Base):
    """A chain with one link made the ground, up to symmetry: an orbit of its links."""

    __tablename__ = "inversions"
    __table_args__ = (CheckConstraint("ground_hinges >= 2 AND alike >= 1", name="counts"),)

    id: Mapped[str] = mapped_column(primary_key=True, doc="The chain's id, @, and `ground`")
    chain_id: Mapped[str] = mapped_column(ForeignKey("chains.id", ondelete="CASCADE"), index=True)
    ground: Mapped[int] = mapped_column(doc="The lowest link of the orbit")
    ground_hinges: Mapped[int]
    alike: Mapped[int] = mapped_column(doc="How many links give this inversion")
    name_en: Mapped[str | None]
    name_ru: Mapped[str | None]


class AssurGroupRow(Base):
    """An Assur group: what is left of a Baranov truss when the ground of one of its inversions is removed."""

    __tablename__ = "assur_groups"
    __table_args__ = (CheckConstraint("group_class >= 2 AND group_order >= 2", name="counts"),)

    id: Mapped[str] = mapped_column(ForeignKey("inversions.id", ondelete="CASCADE"), primary_key=True)
    links: Mapped[int]
    group_class: Mapped[int] = mapped_column(doc="Artobolevsky's class")
    group_order: Mapped[int] = mapped_column(doc="The number of outer hinges")


class MechanismChain(Base):
    """The chain and inversion that a mechanism is built on."""

    __tablename__ = "mechanism_chains"

    mechanism_key: Mapped[str] = mapped_column(
        ForeignKey("mechanisms.key", ondelete="CASCADE"), primary_key=True
    )
    chain_id: Mapped[str] = mapped_column(index=True, doc="In `chains` too, unless it has over ten links")
    inversion_id: Mapped[str]
