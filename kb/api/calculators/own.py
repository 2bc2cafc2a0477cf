"""A user's function as a calculator, in the user's own program."""

from collections.abc import Callable, Mapping
from dataclasses import make_dataclass
from typing import Any

from kb.api.calculators import Calculation, Given, calculation
from kb.calculators.core.declaration import Calculator, Result
from kb.calculators.core.inputs import number
from kb.errors import check_known
from kb.text import Text, msg, verbatim

_RULES = ("default", "above", "at_least", "below", "at_most", "whole")


def own_calculator(
    function: Callable[..., Mapping[str, Any]], inputs: Mapping[str, Mapping[str, Any]]
) -> Callable[[Given], Calculation]:
    """The function returns its outputs by name, and may add a list of `warnings`."""
    for rules in inputs.values():
        for rule in rules:
            check_known(rule, _RULES, msg("rule"))

    def compute(values: Any) -> Result:
        outputs = dict(function(**vars(values)))
        warnings = [
            each if isinstance(each, Text) else verbatim(each) for each in outputs.pop("warnings", ())
        ]
        return Result(outputs, warnings)

    name, nothing = function.__name__.replace("_", "-"), verbatim("")
    fields = [(key, float, number(verbatim(key), **rules)) for key, rules in inputs.items()]
    declared = Calculator(
        title=verbatim(name),
        subject="mechanisms",
        answers=nothing,
        inputs=make_dataclass("Inputs", fields, frozen=True),
        outputs={},
        compute=compute,
        formulas=(),
        assumptions=(),
        source=nothing,
        from_source=nothing,
        ours=nothing,
    )
    return lambda given: calculation(name, declared.read(given))
