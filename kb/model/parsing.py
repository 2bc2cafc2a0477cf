"""From a description to the model, with the first unknown key or wrong value put into plain words."""

from collections.abc import Iterable, Mapping
from typing import Any

from pydantic import ValidationError

from kb.errors import KbError, LimitError, did_you_mean, given_twice, quoted
from kb.model import values
from kb.model.joint import Actuator, Joint
from kb.model.mechanism import MAX_JOINTS, About, Body, Coupling, Load, Mechanism, Point
from kb.model.part import Part
from kb.text import Text, join, msg

_TABLES: dict[str, tuple[type[Part] | None, Text]] = {
    "joints": (Joint, msg("joint")),
    "couplings": (Coupling, msg("coupling")),
    "points": (Point, msg("point")),
    "lengths": (None, msg("length")),
    "bodies": (Body, msg("body")),
    "loads": (Load, msg("load")),
}
_OTHER_SPELLINGS = {"center": "centre", "centers": "centres"}


def parsed(description: Any) -> Mechanism:
    if not isinstance(description, Mapping):
        raise KbError(msg("A mechanism is a table with `ground` and `joints`."))
    try:
        return Mechanism.model_validate(_tidied(description))
    except ValidationError as errors:
        raise _explained(errors) from None


def entry_place(table: str, name: object) -> Text:
    return join(" ", (_TABLES[table][1], quoted(name)))


def _lower_keys(table: Any) -> Any:
    if not isinstance(table, Mapping):
        return table
    keys = [str(key).strip().lower() for key in table]
    keys = [_OTHER_SPELLINGS.get(key, key) for key in keys]
    refuse_repeats(keys)
    return dict(zip(keys, table.values(), strict=True))


def refuse_repeats(names: Iterable[str]) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise given_twice(name)
        seen.add(name)


def _tidied(description: Mapping[str, Any]) -> dict[str, Any]:
    """Keys in any letter case; names keep theirs."""
    tidy = _lower_keys(description)
    tidy.pop("$schema", None)
    if "about" in tidy:
        tidy["about"] = _lower_keys(tidy["about"])
    for table in _TABLES:
        if isinstance(entries := tidy.get(table), Mapping):
            if len(entries) > MAX_JOINTS:
                raise LimitError(
                    msg(
                        "[{table}] has {count} entries; the limit is {limit}.",
                        table=table,
                        count=len(entries),
                        limit=MAX_JOINTS,
                    )
                )
            refuse_repeats(map(values.name, entries))
            tidy[table] = {name: _lower_keys(entry) for name, entry in entries.items()}
    return tidy


def _explained(errors: ValidationError) -> KbError:
    # A misspelt key is also a missing one, and the misspelling is the cause.
    error = min(errors.errors(), key=lambda error: error["type"] != "extra_forbidden")
    path = [str(step) for step in error["loc"]]
    owner: type[Part] | None = Mechanism
    places: list[Text | str] = []
    if path[0] in _TABLES and len(path) > 1:
        owner, places, path = _TABLES[path[0]][0], [entry_place(path[0], path[1])], path[2:]
    elif path[0] == "about" and len(path) > 1:
        owner, places, path = About, ["[about]"], path[1:]
    if path[:1] == ["actuators"] and len(path) > 2:
        owner, places, path = Actuator, [*places, path[0]], path[2:]
    cause = error.get("ctx", {}).get("error")
    if error["type"] == "extra_forbidden" and owner:
        hint = did_you_mean(path[0], (field.alias or key for key, field in owner.model_fields.items()))
        cause = KbError(msg("unknown key {key}.{hint}", key=quoted(path[0]), hint=hint))
    elif error["type"] == "missing" and path == ["ground"]:
        cause = KbError(msg('The ground is not named: add ground = "…" with the link that stands still.'))
    elif error["type"] == "missing" and len(path) == 1:
        cause = KbError(msg("{key} is missing.", key=quoted(path[0])))
    else:
        places += path[:1]
        if not isinstance(cause, KbError):
            cause = KbError(
                msg(
                    "expected {what}, not {value}.",
                    what=_expectation(error["type"], error.get("ctx", {})),
                    value=quoted(error["input"]),
                )
            )
    return cause.within(join(", ", places)) if places else cause


def _expectation(kind: str, context: Mapping[str, Any]) -> Text:
    if kind == "literal_error":
        return join(msg(" or "), context["expected"].split(" or "))
    if kind in ("missing", "too_long"):
        return msg("a list of two")
    if kind == "tuple_type":
        return msg("a list")
    if kind in ("dict_type", "model_type"):
        return msg("a table of names and values")
    return msg("a whole number that is not negative")
