"""Declaring inputs, and reading what a user gives for them.

A calculator's inputs are a frozen dataclass whose fields are made by `number`, `choice` and `numbers`.
"""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields
from functools import cache
from typing import Any

from kb.errors import KbError, LimitError, did_you_mean, quoted
from kb.names import by_spelling, folded
from kb.text import Text, as_text, figure, join, msg, verbatim
from kb.units import MAX_LENGTH, Unit, to_number, unit_of

LARGEST = 1e15
"""No input is larger than this, and none that must be positive is smaller than its reciprocal."""


@dataclass(frozen=True, kw_only=True)
class Input:
    label: Text
    default: Any = None
    example: Any = None
    """For the worked example, where that differs from the default."""
    optional: bool = False
    """Whether it may be left out although it has no default."""
    when: tuple[str, Collection[str]] | None = None
    """An earlier choice, and those of its options under which this input is used."""

    @property
    def usual(self) -> Any:
        return self.default if self.example is None else self.example

    def is_used(self, values: Mapping[str, Any]) -> bool:
        return self.when is None or values.get(self.when[0]) in self.when[1]

    def unit(self, name: str) -> Unit:
        return unit_of(name)

    def allowed(self) -> Text:
        raise NotImplementedError

    def read(self, name: str, given: Any) -> Any:
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class Number(Input):
    above: float | None = None
    at_least: float | None = None
    below: float | None = None
    at_most: float | None = None
    among: tuple[float, ...] = ()
    whole: bool = False
    slider: tuple[float, float] | None = None
    """The usual values, where neither the range nor the example suggests them."""
    own_unit: Unit | None = None
    """For a unit that `unit_of` does not know."""

    def unit(self, name: str) -> Unit:
        return self.own_unit or unit_of(name)

    def allowed(self) -> Text:
        if self.among:
            return join(msg(", "), (figure(value, 12) for value in self.among))
        bounds = ((">", self.above), ("≥", self.at_least), ("<", self.below), ("≤", self.at_most))
        parts = [join(" ", (sign, figure(bound, 12))) for sign, bound in bounds if bound is not None]
        span = join(msg(" and "), parts) if parts else msg("any number")
        return msg("a whole number {range}", range=span) if self.whole else span

    def holds(self, value: float) -> bool:
        return (
            (self.above is None or value > self.above)
            and (self.at_least is None or value >= self.at_least)
            and (self.below is None or value < self.below)
            and (self.at_most is None or value <= self.at_most)
            and (not self.among or value in self.among)
            and (not self.whole or value == int(value))
        )

    def read(self, name: str, given: Any) -> float:
        unit = self.unit(name)
        if isinstance(given, str) and unit.sign.en.endswith("ⁿ"):
            given = re.sub(r"(ⁿ|\^n)$", "", given.strip())
        value = to_number(given, unit.code)
        if isinstance(given, str) and re.search(r"[^\d\s.,eE+-]", given):
            # Converting a unit may leave 89.99999999999999 for 90, on the wrong side of a bound.
            value = float(f"{value:.15g}")
        if abs(value) > LARGEST or (self.above == 0 and 0 < value < 1 / LARGEST):
            raise LimitError(
                msg(
                    "{value} is past the limit of size, {least:g} to {most:g}.",
                    value=figure(value),
                    least=1 / LARGEST,
                    most=LARGEST,
                )
            )
        if not self.holds(value):
            raise KbError(
                msg(
                    "{value} is out of range. Allowed: {allowed}.",
                    value=figure(value, 12),
                    allowed=self.allowed(),
                )
            )
        return int(value) if self.whole else value

    def usual_span(self) -> tuple[float, float]:
        """Where a slider runs."""
        if self.slider:
            return self.slider
        usual = abs(self.usual or 1)
        low = next((bound for bound in (self.above, self.at_least) if bound is not None), -3 * usual)
        high = next((bound for bound in (self.below, self.at_most) if bound is not None), 3 * usual)
        return low, high


@dataclass(frozen=True, kw_only=True)
class Choice(Input):
    options: Mapping[str, Text]

    def allowed(self) -> Text:
        return join(", ", self.options)

    def read(self, name: str, given: Any) -> str:
        spellings = by_spelling({key: [label] for key, label in self.options.items()})
        spellings |= {folded(key): key for key in self.options}
        if isinstance(given, str) and given in self.options:
            return given
        if isinstance(given, str) and folded(given) in spellings:
            return spellings[folded(given)]
        raise KbError(
            msg(
                "{given} is not one of {allowed}.{hint}",
                given=quoted(given),
                allowed=self.allowed(),
                hint=did_you_mean(str(given), self.options),
            )
        )


@dataclass(frozen=True, kw_only=True)
class Numbers(Input):
    longest: int

    def allowed(self) -> Text:
        return msg("up to {n} numbers: 1,0.5 or 1; 0,5", n=self.longest)

    def read(self, name: str, given: Any) -> tuple[float, ...]:
        items = _split(given[: self.longest * MAX_LENGTH * 2]) if isinstance(given, str) else given
        items = items.tolist() if hasattr(items, "tolist") else items
        items = items if isinstance(items, list | tuple) else [items]
        if not 0 < len(items) <= self.longest:
            raise KbError(msg("expected {allowed}.", allowed=self.allowed()))
        return tuple(Number(label=self.label).read("", item) for item in items)


def _split(text: str) -> list[str]:
    """Commas part the numbers, unless semicolons or spaces do, which frees the comma to be a decimal sign."""
    text = text.strip().strip("[]()").strip().rstrip(",;")
    if ";" in text:
        return text.split(";")
    if not re.search(r",\s|\s,", text):
        return text.split() if len(text.split()) > 1 else text.split(",")
    if re.search(r"\d,\d", text):
        raise KbError(
            msg("{text} can be read in two ways: put semicolons between the numbers.", text=quoted(text))
        )
    return text.split(",")


def number(en: Text | str, ru: str = "", **rules: Any) -> Any:
    return field(metadata={"input": Number(label=as_text(en, ru), **rules)})


def choice(en: Text | str, ru: str = "", options: Mapping[str, Text] | None = None, **rules: Any) -> Any:
    if not options:
        raise TypeError("a choice needs options")
    return field(metadata={"input": Choice(label=as_text(en, ru), options=options, **rules)})


def numbers(en: Text | str, ru: str = "", **rules: Any) -> Any:
    return field(metadata={"input": Numbers(label=as_text(en, ru), **rules)})


def refusal(names: str, en: Text | str, ru: str = "", /, **values: object) -> KbError:
    """For inputs that are each in range but do not go together; `names` are those at fault."""
    return KbError(en, ru, **_as_figures(values)).within(names)


def sentence(en: Text | str, ru: str = "", /, **values: object) -> Text:
    """A message whose numbers are cut to four significant digits."""
    return as_text(en, ru).format(**_as_figures(values))


def _as_figures(values: dict[str, object]) -> dict[str, object]:
    return {key: figure(value) if isinstance(value, float) else value for key, value in values.items()}


@cache
def declared(inputs: type) -> dict[str, Input]:
    return {each.name: each.metadata["input"] for each in fields(inputs)}


def by_known_name(known: Mapping[str, Input], given: Mapping[str, Any]) -> dict[str, Any]:
    """What was given, under the declared names. Letter case and the signs between words do not matter."""
    named: dict[str, Any] = {}
    spellings = {folded(name): name for name in known}
    for typed, value in given.items():
        name = typed if typed in known else spellings.get(folded(typed), str(typed))
        if name not in known:
            raise KbError(
                msg(
                    "There is no input {name}.{hint} The inputs are {known}.",
                    name=quoted(typed),
                    hint=did_you_mean(name, known),
                    known=", ".join(known),
                )
            )
        if name in named:
            raise given_twice(name)
        named[name] = value
    return named


def given_twice(name: str) -> KbError:
    return KbError(msg("{name} is given twice.", name=quoted(name)))


def is_blank(value: Any) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def read_one(name: str, rule: Input, given: Any) -> Any:
    try:
        return rule.read(name, given)
    except KbError as error:
        raise error.within(name) from None


def read_all(known: Mapping[str, Input], given: Mapping[str, Any]) -> tuple[dict[str, Any], list[Text]]:
    """The checked values of the inputs in use, defaults included, and a note on any that are not in use."""
    named = by_known_name(known, given)
    values: dict[str, Any] = {}
    missing, unused = [], []
    for name, rule in known.items():
        value = rule.default if is_blank(named.get(name)) else read_one(name, rule, named[name])
        if not rule.is_used(values):
            unused += [name] if value != rule.default else []
        elif value is not None:
            values[name] = value
        elif not rule.optional:
            missing.append(verbatim("{name} ({label})").format(name=name, label=rule.label))
    if missing:
        raise KbError(msg("Missing: {names}.", names=join(", ", missing)))
    note = msg("Not used in this case: {names}.")
    return values, [note.format(names=", ".join(unused))] if unused else []


def most_extreme(values: Mapping[str, Any]) -> str:
    """The input furthest from 1 in magnitude: the one to blame when the arithmetic overflows."""
    sizes = {name: abs(math.log(abs(v))) if isinstance(v, float) and v else 0 for name, v in values.items()}
    return max(sizes, key=sizes.__getitem__)
