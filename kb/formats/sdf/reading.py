"""Reading SDF: links placed in a model's frames, and joints between any of them."""

from functools import reduce
from operator import add

from kb.errors import KbError, quoted
from kb.formats.description import listed, within
from kb.formats.registry import Source
from kb.formats.robots import poses
from kb.formats.robots.drake import BALL_CONSTRAINT, BALL_VOCABULARY, add_ball_constraint
from kb.formats.robots.fusing import written_spare_links
from kb.formats.robots.includes import Includes
from kb.formats.robots.masses import MOMENTS, Mass, solid
from kb.formats.robots.reading import read_robot
from kb.formats.robots.robot import Edge, Robot, check_count, fresh
from kb.formats.sdf.joints import JOINT_CHILDREN, JOINT_VOCABULARY, PlacedJoint, add_couplings, add_joint
from kb.formats.sdf.model import (
    DRIVEN,
    GRAVITY,
    OWN_FRAME,
    USUAL_GRAVITY,
    WORLD,
    Model,
    is_true,
    local_pose,
    version_of,
)
from kb.formats.xml import Node, numbers
from kb.model.mechanism import Mechanism
from kb.model.topology import merged
from kb.numerics.arrays import Array
from kb.text import msg

_PLACING_WORDS = "pose axis axis2 xyz relative_to expressed_in attached_to degrees mimic multiplier"
_SCOPE = f"model include joint frame {BALL_CONSTRAINT}"
_VOCABULARY = {
    **dict.fromkeys(("sdf", "gazebo"), ("version", "model world include")),
    "world": ("", f"{_SCOPE} gravity physics"),
    "physics": ("", "gravity"),
    "model": (f"name canonical_link placement_frame merge {GRAVITY}", f"{_SCOPE} link pose static"),
    "include": ("merge", "uri name pose static placement_frame"),
    "link": ("name", "pose inertial"),
    "inertial": ("auto", "pose mass inertia density"),
    "inertia": ("", " ".join(MOMENTS)),
    "frame": ("name attached_to", "pose"),
    "joint": (f"name type {DRIVEN}", JOINT_CHILDREN),
    **JOINT_VOCABULARY,
    **BALL_VOCABULARY,
}
_WATER = 1000.0


def read(source: Source) -> Mechanism:
    return read_robot(source, _robot, _PLACING_WORDS)


def _robot(root: Node, default_name: str, includes: Includes) -> Robot:
    robot, missing = Robot(default_name), list[KbError]()
    top, top_pose = _subject(robot, root, includes, missing)
    robot.name = top.node.get("name", "").strip() or default_name
    robot.gravity = robot.gravity or top.node.numbers(GRAVITY, USUAL_GRAVITY)
    links, joints = robot.frames, []
    for prefix, inner_pose, model in top.scopes():
        frame = top_pose @ inner_pose
        for name, node in model.links.items():
            link_pose = frame @ model.pose(name)
            with within(node.place):
                check_count(len(links) + 1)
                links[fresh(prefix + name, links)] = link_pose
                robot.masses[prefix + name] = _mass(robot, prefix + name, node).moved(link_pose)
        for name in (node.get("name", "").strip() for node in model.node.all("frame")):
            link = model.carrier(name)
            robot.points[prefix + name] = (prefix + link if link else WORLD, frame @ model.pose(name))
        robot.name_extensions(node for node in model.node.all() if node.tag not in ("joint", BALL_CONSTRAINT))
        joints += [PlacedJoint(node, model, prefix, frame) for node in model.joints.values()]
    if not joints:
        raise missing[0] if missing else KbError(msg("The mechanism has no joints."))
    for step in (add_joint, add_couplings):
        for joint in joints:
            with within(joint.node.place):
                step(robot, joint)
    for prefix, _, model in top.scopes():
        if constraints := [node for node in model.node.all() if node.tag == BALL_CONSTRAINT]:
            bodies = {x.removeprefix(prefix): (x, links[x]) for x in links if x.startswith(prefix)}
            for node in constraints:
                add_ball_constraint(robot, node, bodies)
    robot.spare_links = written_spare_links(robot)
    _hold_static_models(robot, top, links)
    _hold_loose_parts(robot, top, links)
    robot.points = {name: (robot.ground if x == WORLD else x, at) for name, (x, at) in robot.points.items()}
    for document in (root, *includes.roots):
        robot.unread.add(document, _VOCABULARY)
    return robot


def _subject(robot: Robot, root: Node, includes: Includes, missing: list[KbError]) -> tuple[Model, Array]:
    """The model to read, and its pose. Of a world, that is its one jointed model, or else all of it.

    A world's scenery is often elsewhere, so what it cannot include is only added to `missing`.
    """
    if not root.all("world") and len(root.all("model")) == 1:
        node = root.part("model")
        model = Model(node, version_of(root), includes)
        placement = model.pose(node.get("placement_frame", "").strip() or OWN_FRAME)
        with within(node.place):
            return model, local_pose(node) @ poses.inverse(placement)
    node = root.part("world") if root.all("world") else root
    node.tag = "world"
    robot.gravity = numbers(node.word("gravity") or node.word("physics/gravity"), USUAL_GRAVITY, "gravity")
    for include in node.all("include"):
        try:
            includes.find(include.word("uri"), include)
        except KbError as error:
            missing.append(error.within(include.place))
            robot.leave_out(include.word("uri"), msg("a model outside this folder"))
            node.remove(include)
    for other in (root.all("world")[1:] + root.all("model")) if node is not root else ():
        robot.leave_out(
            other.get("name", "world"),
            msg("a further world") if other.tag == "world" else msg("a model outside the world"),
        )
    world = Model(node, version_of(root), includes)
    jointed = [name for name, child in world.children.items() if any(m.joints for *_, m in child.scopes())]
    if world.joints or len(jointed) != 1:
        return world, poses.pose()
    for frame in node.all("frame"):
        robot.unread.add_element(frame)
    if others := [name for name in world.children if name not in jointed]:
        note = msg("These models have no joints and are left out: {names}.")
        robot.notes.append(note.format(names=listed(others)))
    return world.children[jointed[0]], world.pose(jointed[0])


def _mass(robot: Robot, name: str, link: Node) -> Mass:
    """In the link's frame. What the file leaves out is 1, so a link without <inertial> weighs 1 kg."""
    inertial = link.part("inertial")
    if not is_true(inertial.get("auto")):
        moments = [inertial.inner_number(f"inertia/{key}", key[1] == key[2]) for key in MOMENTS]
        return Mass.of(inertial.inner_number("mass", 1), moments).moved(local_pose(inertial))
    shapes = [_shape(node, inertial.inner_number("density", _WATER)) for node in link.all("collision")]
    if None in shapes or not shapes:
        note = msg("The mass of {name} follows from its shapes, which are not read.")
        robot.notes.append(note.format(name=quoted(name)))
        return Mass.of(0, poses.ORIGIN)
    mass = reduce(add, filter(None, shapes))
    return mass.scaled(inertial.inner_number("mass", mass.mass) / (mass.mass or 1))


def _shape(collision: Node, density: float) -> Mass | None:
    shape = collision.part("geometry/*")
    size = {
        "box": [side / 2 for side in numbers(shape.word("size"), (1, 1, 1), "size")],
        "ellipsoid": list(numbers(shape.word("radii"), (1, 1, 1), "radii")),
    }.get(shape.tag) or [
        shape.inner_number("radius", 0.5 if shape.tag == "capsule" else 1),
        shape.inner_number("length", 1) / 2,
        0,
    ]
    mass = solid(shape.tag, size)
    return mass and mass.scaled(collision.inner_number("density", density)).moved(local_pose(collision))


def _hold_static_models(robot: Robot, top: Model, links: dict[str, Array]) -> None:
    """Each part of one stands still, though the joints within a part are left to move."""
    for prefix, _, model in top.scopes():
        if not (is_true(model.node.word("static")) and (first := model.carrier(OWN_FRAME))):
            continue
        own = [prefix + first, *(prefix + x + name for x, _, inner in model.scopes() for name in inner.links)]
        within_it = {WORLD, *own}
        ends = [edge.links for edge in robot.joints.values() if within_it.issuperset(edge.links)]
        parts, children = merged([WORLD, *own], ends), {child for _, child in ends}
        held = {parts[WORLD]}
        for link in sorted(own, key=lambda link: link != own[0] and link in children):
            if parts[link] not in held:
                held.add(parts[link])
                robot.add_joint(f"{link} static", Edge("fixed", (WORLD, link), poses.point(links[link])))
        if model.joints:
            note = msg("The model {name} is marked static; its joints are read as if they could move.")
            robot.notes.append(note.format(name=quoted(model.node.get("name"))))


def _hold_loose_parts(robot: Robot, top: Model, links: dict[str, Array]) -> None:
    """Choose the ground, and give each part that no joint ties to it its six freedoms."""
    neighbours: dict[str, set[str]] = {}
    for first, second in (edge.links for edge in robot.joints.values()):
        neighbours.setdefault(first, set()).add(second)
        neighbours.setdefault(second, set()).add(first)
    children = {edge.links[1] for edge in robot.joints.values()}
    roots_first = sorted(links, key=lambda link: (link not in neighbours, link in children))
    if WORLD not in neighbours:
        robot.ground = (top.node.get("canonical_link") and top.carrier(OWN_FRAME)) or next(
            iter(roots_first), WORLD
        )
        note = msg(
            "No joint holds the model to the world, so {name} is taken as the ground; "
            "afloat, it has six more freedoms."
        )
        robot.notes.append(note.format(name=quoted(robot.ground)))
    reached: set[str] = set()
    loose = []
    for root in (robot.ground, *roots_first):
        if root not in reached:
            loose.append(root)
            frontier = {root}
            while frontier:
                reached |= frontier
                frontier = {far for near in frontier for far in neighbours.get(near, ())} - reached
    for root in loose[1:]:
        robot.add_joint(f"{root} free", Edge("free", (robot.ground, root), poses.point(links[root])))
    if loose[1:]:
        note = msg("No joints lead from the ground to {names}; each such part keeps its six freedoms.")
        robot.notes.append(note.format(names=listed(loose[1:])))
    if robot.ground == WORLD and WORLD not in links:
        robot.take_base_for_ground()
