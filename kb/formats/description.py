"""What the formats share: a mechanism as plain data, places in a file, and what a writer returns."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, get_args, get_origin

from kb.errors import KbError
from kb.model.mechanism import Mechanism
from kb.model.part import Part
from kb.text import Text, join, msg

TABLES = {
    key: get_args(field.annotation)[1]
    for key, field in Mechanism.model_fields.items()
    if get_origin(field.annotation) is dict
}
"""The tables of the mechanism file, with the type of their entries."""
PARTS: dict[str, type[Part]] = {key: kind for key, kind in TABLES.items() if hasattr(kind, "model_fields")}
_MOST_NAMED = 30
_FLAT_VECTORS = ("at", "centre", "force", "gravity")


class Written(NamedTuple):
    data: bytes
    notes: tuple[Text, ...] = ()
    """What the format could not hold, or holds in another way."""


def line_place(number: int) -> Text:
    return msg("line {number}", number=number)


def keys_of(part: type[Part]) -> list[str]:
    """As the file spells them."""
    return [field.alias or key for key, field in part.model_fields.items()]


@contextmanager
def within(place: Text | str) -> Iterator[None]:
    """Errors raised inside get the place in front."""
    try:
        yield
    except KbError as error:
        raise error.within(place) from None


def listed(names: Iterable[str], most: int = 10) -> str:
    """For a note: the first few."""
    items = list(names)
    return ", ".join(items[:most]) + (", …" if len(items) > most else "")


def named_few(names: Iterable[Text | str]) -> Text:
    """For a note that accounts for what was not read: all of them, unless there are very many."""
    items = list(names)
    more = msg(" and {n} more", n=len(items) - _MOST_NAMED)
    return join(", ", items[:_MOST_NAMED]) + (more if len(items) > _MOST_NAMED else "")


def assumed_unit(mechanism: Mechanism) -> list[Text]:
    """The note for a file that names no unit, if any of its numbers is a length."""
    joints = mechanism.joints.values()
    if mechanism.lengths or mechanism.points or any(j.at or j.pitch or j.module for j in joints):
        note = msg("The file names no unit of length, so millimetres were taken.")
        return [note]
    return []


def named(description: Any, default_name: str) -> Mechanism:
    """The checked mechanism; one that has no name of its own takes the file's."""
    if isinstance(description, dict) and not any(str(key).strip().lower() == "name" for key in description):
        description = {"name": default_name} | description
    return Mechanism.from_dict(description)


def as_typed(mechanism: Mechanism) -> dict[str, Any]:
    """The description as a person would type it: 10 for 10.0, and no z in a flat drawing."""
    is_flat = not any(joint.at and joint.at[2] for joint in mechanism.joints.values())

    def short(key: str, value: Any) -> Any:
        if isinstance(value, dict):
            if value.keys() == {"en", "ru"} and isinstance(value["en"], str) and value["en"] == value["ru"]:
                return value["en"]
            return {name: short(name, item) for name, item in value.items()}
        if isinstance(value, list):
            drops_z = is_flat and key in _FLAT_VECTORS and not value[2]
            return [short("", item) for item in (value[:2] if drops_z else value)]
        return int(value) if isinstance(value, float) and value.is_integer() else value

    return {key: short(key, value) for key, value in mechanism.to_dict().items()}
