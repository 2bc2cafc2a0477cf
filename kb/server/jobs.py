"""The computations, as they run in a worker process, behind the server's own limits."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from kb.errors import KbError, LimitError
from kb.server import parameters
from kb.text import msg

if TYPE_CHECKING:
    from kb.model.mechanism import Mechanism

MAX_JOINTS = 500
MAX_LINK_STEPS = 50_000

Job = Callable[..., Any]


def _mechanism(asked: parameters.Analyzing, body: bytes) -> "Mechanism":
    """A name is looked up in the database alone, and a body may include no other file."""
    from kb.api.stored import load_stored
    from kb.formats.files import read_bytes

    if (asked.name is None) == (not body):
        raise KbError(
            msg("Send a mechanism's file as the body, or a stored one's name as ?name=, but not both.")
        )
    mechanism = read_bytes(body) if asked.name is None else load_stored(asked.name)
    if (count := sum(len(joint.links) - 1 for joint in mechanism.joints.values())) > MAX_JOINTS:
        raise LimitError(
            msg(
                "The server takes mechanisms of up to {limit} joints, and this has {count}. Use kb itself.",
                limit=MAX_JOINTS,
                count=count,
            )
        )
    return mechanism


def analyze(asked: parameters.Analyzing, body: bytes) -> Any:
    from kb.api import analysis

    return analysis.analyze(_mechanism(asked, body), asked.tolerance)


def rationalize(asked: parameters.Rationalizing, body: bytes) -> Any:
    from kb.api import rationalize as api

    return api.rationalize(
        _mechanism(asked, body), asked.lock, asked.surface_only, asked.top, asked.tolerance
    )


def simulate(asked: parameters.Simulating, body: bytes) -> Any:
    from kb.api import motion

    mechanism = _mechanism(asked, body)
    if asked.steps > (most := MAX_LINK_STEPS // (len(mechanism.links) + len(mechanism.points))):
        raise LimitError(msg("The server simulates this mechanism in at most {most} steps.", most=most))
    answer = motion.simulated(mechanism, asked.steps, asked.speed, asked.drive, asked.tolerance)
    return answer if asked.summary else answer["rows"]


def select(asked: parameters.Selecting) -> Any:
    from kb.api import selection

    return selection.select(**asked.model_dump(exclude={"lang"}))


def calculate(name: str, inputs: Mapping[str, Any], body: bytes) -> Any:
    from kb.api import calculators
    from kb.formats.decoding import decode
    from kb.formats.json import parse

    sent = parse(decode(body)[0]) if body else {}
    if not isinstance(sent, dict) or sent.keys() & inputs.keys():
        raise KbError(msg("The body is a JSON object of the inputs that are not in the query string."))
    return calculators.calculate(name, {**inputs, **sent})


QUICK: tuple[Job, ...] = (select, calculate)
