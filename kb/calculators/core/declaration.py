"""The one shape of a calculator. Its command, help, form, links and reference page all come from it."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from kb.calculators.core.inputs import (
    Input,
    by_known_name,
    declared,
    is_blank,
    most_extreme,
    read_all,
    read_one,
    refusal,
)
from kb.calculators.core.plots import Plot
from kb.text import Text, join, msg
from kb.units import unit_of

if TYPE_CHECKING:
    from kb.model.mechanism import Mechanism

SUBJECTS = {
    "joints": msg("Joints and couplings"),
    "mechanisms": msg("Mechanisms and their structure"),
    "dynamics": msg("Vibration and dynamics"),
    "contact": msg("Contact stress and impact"),
    "lubrication": msg("Lubrication"),
}

T = TypeVar("T")
Values = Mapping[str, Any]
Filling = Values | Callable[["Mechanism"], Values]


@dataclass(frozen=True)
class Formula:
    latex: str
    ours: bool = True
    """False for what the cited source itself contains."""


@dataclass(frozen=True)
class Table:
    title: Text
    columns: Mapping[str, Text | str]
    rows: Sequence[Sequence[Any]]


@dataclass(frozen=True)
class Result:
    outputs: Mapping[str, Any]
    """An output that does not exist for these inputs is left out."""
    warnings: Sequence[Text] = ()
    """Where the result lies outside the model's range, or the design will not work."""
    notes: Sequence[Text] = ()
    table: Table | None = None


@dataclass(frozen=True, kw_only=True)
class Calculator:
    title: Text
    subject: str
    answers: Text
    """What question it answers, and for whom."""
    inputs: type
    outputs: Mapping[str, Text]
    compute: Callable[[Any], Result]
    plots: Callable[[Any], Sequence[Plot]] = lambda _: ()
    axes: Mapping[str, Text] = field(default_factory=dict)
    """Labels of the plots' axes that are neither inputs nor outputs."""
    formulas: Sequence[Formula]
    assumptions: Sequence[Text]
    source: str | Text
    """A key in `seeds/sources/`, or the citation itself."""
    from_source: Text
    ours: Text
    pairs: Mapping[str, Values] | Callable[[], Mapping[str, Values]] = field(default_factory=dict)
    """Codes of its pairs, each with the inputs that its link fills in; or a function that gives them."""
    mechanisms: Mapping[str, Filling] = field(default_factory=dict)
    """Its mechanisms in the catalogue, each with such inputs or a function that measures them."""
    related: Sequence[str] = ()
    exports: Mapping[str, Callable[[Any], bytes]] = field(default_factory=dict)
    """Files that it can make, by extension."""
    position: int = 100
    """Its place within the subject."""

    @property
    def rules(self) -> dict[str, Input]:
        return declared(self.inputs)

    @property
    def pair_links(self) -> Mapping[str, Values]:
        return self.pairs() if callable(self.pairs) else self.pairs

    def filled_from(self, mechanism: "Mechanism") -> dict[str, Any]:
        """The inputs that a link from this mechanism fills in, less the noise of its drawn coordinates."""
        filling = self.mechanisms[mechanism.name]
        values = filling(mechanism) if callable(filling) else filling
        rounded = {
            name: v if isinstance(v, str) else round(float(f"{v:.8g}"), 9) for name, v in values.items()
        }
        return {name: v if isinstance(v, str) or v % 1 else int(v) for name, v in rounded.items()}

    def example(self, given: Values | None = None) -> dict[str, Any]:
        """The worked example with `given` put in, less the inputs that are then not in use."""
        named = by_known_name(self.rules, given or {})
        values: dict[str, Any] = {}
        for name, rule in self.rules.items():
            if name in named:
                values[name] = None if is_blank(named[name]) else read_one(name, rule, named[name])
            elif rule.is_used(values) and rule.usual is not None:
                values[name] = rule.usual
        return values

    def axis_label(self, name: str) -> Text:
        """The label of an input, an output or an axis, with its unit."""
        rule = self.rules.get(name)
        label = self.axes.get(name) or self.outputs.get(name) or (rule.label if rule else name.split("_")[0])
        unit = (rule.unit(name) if rule else unit_of(name)).sign
        return join(",\u00a0", [label, unit] if unit.en else [label])

    def read(self, given: Values) -> "Case":
        values, notes = read_all(self.rules, given)
        return Case(self, values, notes)


@dataclass(frozen=True)
class Case:
    """A calculator with checked inputs."""

    calculator: Calculator
    values: dict[str, Any]
    notes: list[Text]

    def result(self) -> Result:
        result = self._run(self.calculator.compute)
        outputs = {
            name: value if isinstance(value, int) else float(value) + 0.0
            for name, value in result.outputs.items()
        }
        if not all(map(math.isfinite, outputs.values())):
            raise self._overflow()
        return Result(outputs, result.warnings, [*result.notes, *self.notes], result.table)

    def plots(self) -> Sequence[Plot]:
        return self._run(self.calculator.plots)

    def export(self, extension: str) -> bytes:
        return self._run(self.calculator.exports[extension])

    def _run(self, function: Callable[[Any], T]) -> T:
        inputs = self.calculator.inputs(**dict.fromkeys(self.calculator.rules) | self.values)
        try:
            with np.errstate(all="ignore"):
                return function(inputs)
        except (OverflowError, ZeroDivisionError):
            raise self._overflow() from None

    def _overflow(self) -> Exception:
        return refusal(most_extreme(self.values), msg("with this value the result is not a finite number."))
