"""Running the calculators, and what is known about each. Only `show` and `linked_to` need the database."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NotRequired

from typing_extensions import TypedDict

from kb.api.calculators.entries import Value, describe, linked_to, list_calculators, show
from kb.errors import KbError, NotFoundError, did_you_mean, quoted
from kb.text import Text, join, msg

if TYPE_CHECKING:
    from kb.calculators.core.declaration import Case
    from kb.calculators.core.plots import Plot

__all__ = [
    "calculate",
    "curves",
    "describe",
    "export",
    "linked_to",
    "list_calculators",
    "plots",
    "show",
    "sweep",
]

Given = Mapping[str, Any]


class TableAnswer(TypedDict):
    title: Text
    columns: dict[str, Text]
    rows: list[dict[str, Value]]


class Calculation(TypedDict):
    name: str
    inputs: dict[str, Value]
    """Those in use, in their own units, defaults included."""
    outputs: dict[str, float | int]
    notes: list[Text]
    """The warnings first."""
    warnings: list[Text]
    table: NotRequired[TableAnswer]


class Sweep(TypedDict):
    name: str
    swept: str
    inputs: dict[str, Value]
    rows: list[dict[str, float | int | list[Text] | None]]
    """The swept input, the outputs and `notes`. Where the model has no answer, the outputs are null."""
    notes: list[Text]


def _case(name: str, inputs: Given, example: bool) -> "Case":
    from kb.calculators.core.registry import find

    calculator = find(name)
    return calculator.read(calculator.example(inputs) if example else inputs)


def _plain(values: Given) -> dict[str, Value]:
    return {name: list(value) if isinstance(value, tuple) else value for name, value in values.items()}


def calculate(name: str, inputs: Given, example: bool = False) -> Calculation:
    """Inputs are numbers or typed text. With `example`, those left out come from the worked example."""
    from kb.calculators.core.registry import known_name

    return calculation(known_name(name), _case(name, inputs, example))


def calculation(name: str, case: "Case") -> Calculation:
    result = case.result()
    answer: Calculation = {
        "name": name,
        "inputs": _plain(case.values),
        "outputs": dict(result.outputs),
        "notes": [*result.warnings, *result.notes],
        "warnings": list(result.warnings),
    }
    if table := result.table:
        answer["table"] = {
            "title": table.title,
            "columns": {key: join("", [heading]) for key, heading in table.columns.items()},
            "rows": [dict(zip(table.columns, row, strict=True)) for row in table.rows],
        }
    return answer


def sweep(
    name: str, inputs: Given, swept: str, start: Any, end: Any, points: Any = None, example: bool = False
) -> Sweep:
    """The outputs as one numeric input runs from `start` to `end`."""
    from kb.calculators.core.inputs import by_known_name, refusal
    from kb.calculators.core.registry import find, known_name
    from kb.calculators.core.sweep import sweepable, swept_values

    calculator = find(name)
    [swept] = by_known_name(calculator.rules, {swept: None})
    fixed = by_known_name(calculator.rules, inputs)
    rule = sweepable(swept, calculator.rules[swept])
    values = swept_values(swept, rule, start, end, points)
    checked = _case(name, fixed | {swept: next(filter(rule.holds, values), values[0])}, example)
    if swept not in checked.values:
        raise refusal(swept, msg("it is not used in this case, so sweeping it changes nothing."))
    answers: list[tuple[Given, list[Text]]] = []
    for value in values:
        try:
            result = calculator.read(checked.values | {swept: value}).result()
            answers.append((result.outputs, [*result.warnings, *result.notes]))
        except KbError as error:
            answers.append(({}, [error.text]))
    columns = [key for key in calculator.outputs if any(key in outputs for outputs, _ in answers)]
    if not columns:
        raise KbError(answers[0][1][0])
    everywhere = [note for note in answers[0][1] if all(note in notes for _, notes in answers)]
    return {
        "name": known_name(name),
        "swept": swept,
        "inputs": _plain({key: value for key, value in checked.values.items() if key != swept}),
        "rows": [
            {
                swept: value,
                **{key: outputs.get(key) for key in columns},
                "notes": [n for n in notes if n not in everywhere],
            }
            for value, (outputs, notes) in zip(values, answers, strict=True)
        ],
        "notes": [*everywhere, *checked.notes],
    }


def plots(name: str, inputs: Given, example: bool = False) -> list["Plot"]:
    """The calculator's plots, as plain data to draw."""
    case = _case(name, inputs, example)
    case.result()  # It refuses inputs that do not go together.
    return list(case.plots())


def curves(name: str, inputs: Given, plot: str | None = None, example: bool = False) -> list[dict[str, Any]]:
    """The points of one plot or of all, a row each, with the axes' names for columns."""
    drawn = {each.name: each for each in plots(name, inputs, example) if each.curves or each.contours}
    if plot is not None and plot not in drawn:
        raise NotFoundError(
            msg(
                "There is no plot {name}.{hint} The plots are {known}.",
                name=quoted(plot),
                hint=did_you_mean(plot, drawn),
                known=", ".join(drawn),
            )
        )
    return [row for each in drawn.values() if plot in (None, each.name) for row in each.rows()]


def export(name: str, inputs: Given, extension: str, example: bool = False) -> bytes:
    """A file that the calculator makes, such as the cam's `dxf`."""
    case = _case(name, inputs, example)
    if extension not in case.calculator.exports:
        raise KbError(msg("{name} makes no {kind} file.", name=name, kind=quoted(extension)))
    case.result()
    return case.export(extension)
