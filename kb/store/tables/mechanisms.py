"""Mechanisms, the catalogue's and users' alike. Geometry is in the mechanism's `units`."""

from typing import Any

from sqlalchemy import JSON, CheckConstraint, ForeignKey, ForeignKeyConstraint
from sqlalchemy.orm import Mapped, mapped_column

from kb.store.tables import pairs  # noqa: F401  (the target of foreign keys)
from kb.store.tables.base import Base, one_of

ORIGINS = ("catalogue", "user")


class JointType(Base):
    """A named type of joint, such as revolute."""

    __tablename__ = "joint_types"
    __table_args__ = (CheckConstraint("dof BETWEEN 0 AND 6", name="dof"),)

    name: Mapped[str] = mapped_column(primary_key=True)
    title_en: Mapped[str]
    title_ru: Mapped[str]
    dof: Mapped[int]


class JointTypePair(Base):
    """A pair that gives the motion of a named type of joint."""

    __tablename__ = "joint_type_pairs"

    joint_type: Mapped[str] = mapped_column(ForeignKey("joint_types.name"), primary_key=True)
    pair_code: Mapped[str] = mapped_column(ForeignKey("pairs.code"), primary_key=True)
    position: Mapped[int] = mapped_column(doc="0 for the usual one")


class CatalogueTerm(Base):
    """A family of mechanisms, or a function that they serve."""

    __tablename__ = "catalogue_terms"
    __table_args__ = (one_of("kind", ("family", "function")),)

    kind: Mapped[str] = mapped_column(primary_key=True)
    key: Mapped[str] = mapped_column(primary_key=True)
    position: Mapped[int]
    title_en: Mapped[str]
    title_ru: Mapped[str]


class MechanismRow(Base):
    """A mechanism of the catalogue, or one that a user added."""

    __tablename__ = "mechanisms"
    __table_args__ = (
        one_of("origin", ORIGINS),
        CheckConstraint("\"key\" = origin || '/' || name", name="key"),
    )

    key: Mapped[str] = mapped_column(primary_key=True, doc="origin/name, so that a new release never clashes")
    origin: Mapped[str]
    name: Mapped[str]
    units: Mapped[str]
    ground: Mapped[str] = mapped_column(doc="The link that stands still")
    gravity_x: Mapped[float | None] = mapped_column(doc="m/s²")
    gravity_y: Mapped[float | None]
    gravity_z: Mapped[float | None]
    family: Mapped[str | None] = mapped_column(doc="A key of catalogue_terms, or a user's own word")
    stated_mobility: Mapped[int | None] = mapped_column(doc="Cited: what the textbook or the user says")
    computed_mobility: Mapped[int | None] = mapped_column(doc="Derived when a user's mechanism is added")
    link_count: Mapped[int] = mapped_column(server_default="0", doc="With the ground")
    joint_count: Mapped[int] = mapped_column(server_default="0", doc="A hinge of k links counts k − 1")
    structure: Mapped[str | None] = mapped_column(
        index=True, doc="Hash of the canonical form: the same for the same graph, types of joint and ground"
    )
    title_en: Mapped[str | None]
    title_ru: Mapped[str | None]
    description_en: Mapped[str | None]
    description_ru: Mapped[str | None]
    converts_en: Mapped[str | None] = mapped_column(doc="What motion it turns into what")
    converts_ru: Mapped[str | None]
    uses_en: Mapped[str | None]
    uses_ru: Mapped[str | None]
    source_en: Mapped[str | None]
    source_ru: Mapped[str | None]


class RevisionRow(Base):
    """A change to a user's mechanism. An export holds only the current ones."""

    __tablename__ = "mechanism_revisions"
    __table_args__ = (one_of("action", ("saved", "restored", "removed")),)

    name: Mapped[str] = mapped_column(primary_key=True)
    revision: Mapped[int] = mapped_column(primary_key=True, autoincrement=False, doc="From 1 for each name")
    action: Mapped[str]
    time: Mapped[str | None] = mapped_column(doc="UTC, in ISO 8601; empty if stored before times were kept")
    description: Mapped[dict[str, Any] | None] = mapped_column(
        JSON(none_as_null=True), doc="The mechanism's file, once it has been replaced or removed"
    )


class PartRow(Base):
    __abstract__ = True

    mechanism_key: Mapped[str] = mapped_column(
        ForeignKey("mechanisms.key", ondelete="CASCADE"), primary_key=True, sort_order=-3
    )
    name: Mapped[str] = mapped_column(primary_key=True, sort_order=-2)
    position: Mapped[int] = mapped_column(doc="Order within the mechanism", sort_order=-1)


def _refers_to(table: str, column: str) -> ForeignKeyConstraint:
    return ForeignKeyConstraint(
        ["mechanism_key", column], [f"{table}.mechanism_key", f"{table}.name"], ondelete="CASCADE"
    )


class FunctionRow(PartRow):
    """A function that a mechanism serves: a key of catalogue_terms, or a user's own word."""

    __tablename__ = "mechanism_functions"


class LinkRow(PartRow):
    """A link of a mechanism: a node of its graph."""

    __tablename__ = "links"


class JointRow(PartRow):
    """A joint of a mechanism: an edge of its graph, or several for a compound hinge."""

    __tablename__ = "joints"
    __table_args__ = (CheckConstraint("type IS NOT NULL OR pair_code IS NOT NULL", name="typed"),)

    type: Mapped[str | None] = mapped_column(
        ForeignKey("joint_types.name"), doc="Empty where the joint is given by a pair's code"
    )
    pair_code: Mapped[str | None] = mapped_column(
        ForeignKey("pairs.code"), index=True, doc="That code, or the usual pair of the type"
    )
    driven: Mapped[bool]
    at_x: Mapped[float | None] = mapped_column(doc="Empty in a bare structure")
    at_y: Mapped[float | None]
    at_z: Mapped[float | None]
    axis_x: Mapped[float]
    axis_y: Mapped[float]
    axis_z: Mapped[float]
    details: Mapped[dict[str, Any]] = mapped_column(
        JSON, doc="The keys of the file that only some types have"
    )


class JointLinkRow(PartRow):
    """A link (`name`) that a joint holds."""

    __tablename__ = "joint_links"
    __table_args__ = (_refers_to("joints", "joint"), _refers_to("links", "name"))

    joint: Mapped[str] = mapped_column(primary_key=True)


class CouplingRow(PartRow):
    """A tie between the motions of joints: gears, a rack and pinion, a belt."""

    __tablename__ = "couplings"

    type: Mapped[str]
    ratio: Mapped[float | None]
    details: Mapped[dict[str, Any]] = mapped_column(JSON, doc="The weights, where there is no ratio")


class CoupledJointRow(PartRow):
    """A joint (`name`) that a coupling ties."""

    __tablename__ = "coupled_joints"
    __table_args__ = (_refers_to("couplings", "coupling"), _refers_to("joints", "name"))

    coupling: Mapped[str] = mapped_column(primary_key=True)


class PointRow(PartRow):
    """A traced point of a link."""

    __tablename__ = "points"
    __table_args__ = (_refers_to("links", "link"),)

    link: Mapped[str]
    at_x: Mapped[float | None] = mapped_column(doc="Empty where distances place the point")
    at_y: Mapped[float | None]
    at_z: Mapped[float | None]
    details: Mapped[dict[str, Any]] = mapped_column(
        JSON, server_default="{}", doc="Its distance and angle from a joint"
    )


class LengthRow(PartRow):
    """A distance, named by its two ends, that the sketch is adjusted to."""

    __tablename__ = "lengths"
    __table_args__ = (CheckConstraint("length >= 0", name="length"),)

    length: Mapped[float]


class BodyRow(PartRow):
    """The mass of a link (`name`)."""

    __tablename__ = "bodies"
    __table_args__ = (_refers_to("links", "name"), CheckConstraint("mass >= 0", name="mass"))

    mass: Mapped[float] = mapped_column(doc="kg")
    centre_x: Mapped[float | None]
    centre_y: Mapped[float | None]
    centre_z: Mapped[float | None]
    details: Mapped[dict[str, Any]] = mapped_column(JSON, doc="The inertia, kg·m²: a number or a tensor")


class LoadRow(PartRow):
    """A force or a torque on a link."""

    __tablename__ = "loads"
    __table_args__ = (_refers_to("links", "link"),)

    link: Mapped[str]
    point: Mapped[str | None]
    force_x: Mapped[float | None] = mapped_column(doc="N")
    force_y: Mapped[float | None]
    force_z: Mapped[float | None]
    details: Mapped[dict[str, Any]] = mapped_column(JSON, doc="The torque, N·m: a number or a vector")


# Parents come before their children.
PARTS: tuple[type[PartRow], ...] = (
    FunctionRow,
    LinkRow,
    JointRow,
    JointLinkRow,
    CouplingRow,
    CoupledJointRow,
    PointRow,
    LengthRow,
    BodyRow,
    LoadRow,
)
