"""Drake's way to close a loop, which is the same in URDF and SDF but for where the values stand."""

from collections.abc import Mapping

from kb.formats.description import within
from kb.formats.robots import poses
from kb.formats.robots.robot import Robot, Seat, known
from kb.formats.xml import Node, numbers
from kb.text import msg

BALL_CONSTRAINT = "drake:ball_constraint"
_ENDS = (("body_A", "p_AP"), ("body_B", "p_BQ"))
BALL_VOCABULARY = {
    BALL_CONSTRAINT: ("name", " ".join(f"{BALL_CONSTRAINT}_{word}" for end in _ENDS for word in end)),
    **{f"{BALL_CONSTRAINT}_{word}": ("name value", "") for end in _ENDS for word in end},
}


def add_ball_constraint(robot: Robot, node: Node, bodies: Mapping[str, Seat]) -> None:
    """A point of one body stays at a point of another."""
    values = {
        part.tag.removeprefix(f"{BALL_CONSTRAINT}_"): part.get("name") or part.get("value") or part.text or ""
        for part in node.all()
    }
    if not all(values.get(body, "").strip() for body, _ in _ENDS):
        return robot.name_extensions([node])
    seats = []
    with within(node.place):
        for body, point in _ENDS:
            link, frame = known(values[body].strip(), bodies, msg("link"))
            seats.append((link, frame @ poses.pose(numbers(values.get(point), poses.ORIGIN, point))))
    first, second = seats
    robot.close_loop(node.get("name") or f"{first[0]}={second[0]}"[:190], first, second)
    return None
