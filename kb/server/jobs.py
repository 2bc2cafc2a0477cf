"""The computations, as they run in a worker process, behind the server's own limits."""

from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from kb.api import find_operation
from kb.api.operation import MECHANISM
from kb.errors import KbError, LimitError
from kb.text import msg

if TYPE_CHECKING:
    from kb.model.mechanism import Mechanism

MAX_JOINTS = 500

Job = Callable[..., Any]


def _mechanism(name: str | None, body: bytes) -> "Mechanism":
    """A name is looked up in the database alone, and a body may include no other file."""
    from kb.api.stored import load_stored
    from kb.formats.files import read_bytes

    if (name is None) == (not body):
        raise KbError(
            msg("Send a mechanism's file as the body, or a stored one's name as ?name=, but not both.")
        )
    mechanism = read_bytes(body) if name is None else load_stored(name)
    if (count := sum(len(joint.links) - 1 for joint in mechanism.joints.values())) > MAX_JOINTS:
        raise LimitError(
            msg(
                "The server takes mechanisms of up to {limit} joints, and this has {count}. Use kb itself.",
                limit=MAX_JOINTS,
                count=count,
            )
        )
    return mechanism


def operate(operation_name: str, values: dict[str, Any], stored_name: str | None, body: bytes) -> Any:
    operation = find_operation(operation_name)
    if MECHANISM in operation.options:
        values[MECHANISM.name] = _mechanism(stored_name, body)
    operation.check_served(operation.checked(values))
    data = operation(**values).data
    return list(data) if isinstance(data, Iterator) else data


def change(operation_name: str, values: dict[str, Any], body: bytes) -> Any:
    """Here `name` is the operation's own option, so a mechanism can come only in the body."""
    operation = find_operation(operation_name)
    if MECHANISM in operation.options:
        if not body:
            raise KbError(msg("Send the mechanism's file as the body."))
        values[MECHANISM.name] = _mechanism(None, body)
    return operation(**values).data


def calculate(name: str, inputs: Mapping[str, Any], body: bytes) -> Any:
    from kb.api import calculators
    from kb.formats.decoding import decode
    from kb.formats.json import parse

    sent = parse(decode(body)[0]) if body else {}
    if not isinstance(sent, dict) or sent.keys() & inputs.keys():
        raise KbError(msg("The body is a JSON object of the inputs that are not in the query string."))
    return calculators.calculate(name, {**inputs, **sent})
