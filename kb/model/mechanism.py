"""`Mechanism`: the one description that files, the database and every computation share.

It has the shape of the mechanism file. All geometry is one assembled pose in the ground's coordinates.
Make one with `Mechanism.from_dict`, which checks it; vectors then have three numbers.
"""

from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import (
    BeforeValidator,
    ConfigDict,
    Field,
    PrivateAttr,
)

from kb.model import values
from kb.model.joint import Joint
from kb.model.joints.types import type_of
from kb.model.part import Name, Number, Part, Size, Vector, Words
from kb.text import Text

if TYPE_CHECKING:
    import networkx as nx

MAX_JOINTS = 10_000


class Coupling(Part):
    """Ties the motions of one-freedom joints, each in radians or `units` from the drawn pose."""

    type: Annotated[Literal["gear", "rack", "belt", "linear"], BeforeValidator(values.lower)] = "linear"
    joints: tuple[Name, ...]
    ratio: Number | None = None
    """For two joints: the second moves `ratio` times as far as the first."""
    weights: tuple[Number, ...] | None = None
    """For any number of joints: the sum of their motions with these weights stays zero."""

    @property
    def terms(self) -> dict[str, float]:
        """Each joint's weight in the sum that stays zero."""
        return dict(zip(self.joints, self.weights or (self.ratio or 0.0, -1.0), strict=True))


class Point(Part):
    """Given by `at`, by `from` and `distance`, or by two entries of `[lengths]`."""

    model_config = ConfigDict(serialize_by_alias=True)

    link: Name
    at: Vector | None = None
    start: Annotated[Name | None, Field(alias="from")] = None
    """The joint or point of the link from which `distance` is measured."""
    distance: Size | None = None
    angle: Number | None = None
    """Degrees counter-clockwise from the line to `towards`; 0 by default."""
    towards: Name | None = None
    """A joint or point of the link; by default, the link's next joint."""
    rpy: Vector | None = None
    """If it is a frame: the roll, pitch and yaw of its axes, in degrees about the ground's x, y and z."""


class Body(Part):
    mass: Size = 0.0
    """kg."""
    inertia: Annotated[float | tuple[float, ...], BeforeValidator(values.inertia)] = 0.0
    """kg·m² about the centre: one number for any axis, [xx, yy, zz], or [xx, yy, zz, xy, xz, yz]."""
    centre: Vector | None = None
    """By default, the mean of the link's joints."""
    origin: Vector | None = None
    """Of the link's frame in a robot file. By default, the first joint that has it as the second link."""
    rpy: Vector | None = None
    """The roll, pitch and yaw of that frame, in degrees about the ground's x, y and z."""

    @property
    def is_only_a_frame(self) -> bool:
        return bool(self.origin or self.rpy) and not (self.mass or self.inertia)


class Load(Part):
    link: Name
    point: Name | None = None
    """The point or joint where the force acts."""
    force: Vector | None = None
    """N, fixed in direction."""
    torque: Annotated[float | tuple[float, float, float], BeforeValidator(values.torque)] | None = None
    """N·m: a vector, or a number about the normal of the plane of motion."""


class About(Part):
    """Words for people; one string serves both languages."""

    title: Words | None = None
    description: Words | None = None
    converts: Words | None = None
    """What motion it turns into what."""
    uses: Words | None = None
    family: Name | None = None
    functions: tuple[Name, ...] = ()
    mobility: Annotated[int, Field(ge=0, le=6 * MAX_JOINTS)] | None = None
    """The textbook's mobility, idle spins included. The analysis never reads it."""
    source: Words | None = None


class Mechanism(Part):
    name: Name = "mechanism"
    units: Annotated[str, BeforeValidator(values.length_unit)] = "mm"
    ground: Name
    gravity: Vector | None = None
    """m/s²."""
    about: About = About()
    joints: dict[Name, Joint]
    couplings: dict[Name, Coupling] = {}
    points: dict[Name, Point] = {}
    lengths: dict[Name, Size] = {}
    """`"B-C" = 35`: between joints or points of one link, or a cylinder's pins. A sketch is adjusted to them;
    without one, a planar linkage is assembled from them."""
    bodies: dict[Name, Body] = {}
    loads: dict[Name, Load] = {}

    _notes: tuple[Text, ...] = PrivateAttr(default=())

    @classmethod
    def from_dict(cls, description: Any) -> "Mechanism":
        """Check a description in the shape of the mechanism file; raise `KbError` naming the place."""
        from kb.model.checking import checked

        return checked(description)

    def to_dict(self) -> dict[str, Any]:
        """The description, ready for TOML or JSON, without what is left at its default."""
        head = {"name": self.name, "units": self.units}
        return head | self.model_dump(mode="json", exclude_defaults=True)

    @property
    def links(self) -> tuple[str, ...]:
        """The ground, then the others as the joints first name them."""
        return tuple(dict.fromkeys([self.ground, *(link for j in self.joints.values() for link in j.links)]))

    @property
    def graph(self) -> "nx.MultiGraph":
        """Links as nodes, joints as edges keyed by name. A compound hinge fans out from its first link."""
        import networkx as nx

        graph = nx.MultiGraph(name=self.name, ground=self.ground, units=self.units)
        graph.add_nodes_from((link, {"ground": link == self.ground}) for link in self.links)
        for name, joint in self.joints.items():
            for other in joint.links[1:]:
                graph.add_edge(joint.links[0], other, name, name=name, **joint.model_dump(exclude_none=True))
        return graph

    @property
    def has_geometry(self) -> bool:
        """Every joint has its `at`. Not so a bare structure, or a linkage given by its lengths."""
        return all(joint.at is not None for joint in self.joints.values())

    @property
    def has_forces(self) -> bool:
        """It has masses or loads."""
        return bool(self.loads) or not all(body.is_only_a_frame for body in self.bodies.values())

    @property
    def needs_fitting(self) -> bool:
        """It has lengths, or points without `at`, which `fit_lengths` turns into places."""
        return bool(self.lengths) or any(point.at is None for point in self.points.values())

    def given_places(self) -> dict[str, Vector]:
        """Of the joints and points that have their `at`."""
        joints = {name: joint.at for name, joint in self.joints.items() if joint.at}
        return joints | {name: point.at for name, point in self.points.items() if point.at}

    def carriers(self, name: str) -> tuple[str, ...]:
        """The links on which a joint or a point lies."""
        return (self.points[name].link,) if name in self.points else self.joints[name].links

    def slide_pins(self, slide: str) -> tuple[str, str] | None:
        """The pins of a cylinder: the only one on each of a slide's links, in the order of the links."""
        pins = [name for name, joint in self.joints.items() if type_of(joint).is_pin]
        first, second = (
            [x for x in pins if link in self.carriers(x)] for link in self.joints[slide].links[:2]
        )
        return (first[0], second[0]) if len(first) == len(second) == 1 else None

    @property
    def notes(self) -> tuple[Text, ...]:
        """What its reader had to assume or leave out; shown with every result, and not saved."""
        return self._notes

    def with_notes(self, *notes: Text) -> "Mechanism":
        noted = self.model_copy()
        noted._notes = (*self._notes, *notes)
        return noted
