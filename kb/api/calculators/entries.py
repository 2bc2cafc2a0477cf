"""What is known about each calculator: its declaration, its links and its errata."""

from typing import TYPE_CHECKING, Any, Literal

from typing_extensions import TypedDict

from kb.text import Text, verbatim

if TYPE_CHECKING:
    from kb.calculators.core.declaration import Calculator
    from kb.calculators.core.registry import Record

Value = float | int | str | list[float]


class Entry(TypedDict):
    name: str
    title: Text
    subject: str
    subject_title: Text
    answers: Text
    has_calculation: bool
    pairs: list[str]
    mechanisms: list[str]


class Quantity(TypedDict):
    name: str
    label: Text
    unit: Text


class InputRule(Quantity):
    allowed: Text
    required: bool
    default: Value | None
    example: Value | None
    used_when: dict[str, list[str]] | None


class Formula(TypedDict):
    latex: str
    origin: Literal["source", "ours"]


class Described(Entry):
    inputs: list[InputRule]
    outputs: list[Quantity]
    example: dict[str, Value]
    formulas: list[Formula]
    assumptions: list[Text]
    findings: list[Text]
    """Of a qualitative record."""
    citation: Text
    from_source: Text | None
    ours: Text | None
    related: list[str]
    exports: list[str]


class Erratum(TypedDict):
    key: str
    printed: Text
    ours: Text
    reason: Text


class Target(TypedDict):
    kind: Literal["pair", "mechanism"]
    name: str
    title: Text
    inputs: dict[str, Value]


class Shown(Described):
    kind: Literal["calculator"]
    links: list[Target]
    errata: list[Erratum]


class Link(TypedDict):
    name: str
    title: Text
    answers: Text
    has_calculation: bool
    inputs: dict[str, Value]
    """What the pair or mechanism fills in; the rest is the worked example's."""
    command: str


def _entry(name: str, entry: "Calculator | Record") -> Entry:
    from kb.calculators.core.declaration import SUBJECTS, Calculator

    return {
        "name": name,
        "title": entry.title,
        "subject": entry.subject,
        "subject_title": SUBJECTS[entry.subject],
        "answers": entry.answers,
        "has_calculation": isinstance(entry, Calculator),
        "pairs": list(entry.pair_links),
        "mechanisms": list(entry.mechanisms),
    }


def list_calculators() -> list[Entry]:
    """By subject, with the qualitative records."""
    from kb.calculators.core.registry import all_entries

    return [_entry(name, entry) for name, entry in all_entries().items()]


def _inputs(calculator: "Calculator") -> list[InputRule]:
    return [
        {
            "name": name,
            "label": rule.label,
            "unit": rule.unit(name).sign,
            "allowed": rule.allowed(),
            "required": rule.default is None and not rule.optional,
            "default": rule.default,
            "example": rule.usual,
            "used_when": {rule.when[0]: list(rule.when[1])} if rule.when else None,
        }
        for name, rule in calculator.rules.items()
    ]


def describe(name: str) -> Described:
    """All that the declaration says, without the database."""
    from kb.calculators.core import registry
    from kb.calculators.core.units import unit_of

    name = registry.known_name(name)
    entry = registry.records().get(name) or registry.find(name)
    described: Described = {
        **_entry(name, entry),
        "inputs": [],
        "outputs": [],
        "example": {},
        "formulas": [],
        "assumptions": [],
        "findings": [],
        "citation": registry.citation(entry.source),
        "from_source": None,
        "ours": None,
        "related": list(entry.related),
        "exports": [],
    }
    if isinstance(entry, registry.Record):
        return {**described, "findings": entry.findings}
    return {
        **described,
        "inputs": _inputs(entry),
        "outputs": [
            {"name": key, "label": label, "unit": unit_of(key).sign} for key, label in entry.outputs.items()
        ],
        "example": entry.example(),
        "formulas": [{"latex": f.latex, "origin": "ours" if f.ours else "source"} for f in entry.formulas],
        "assumptions": list(entry.assumptions),
        "from_source": entry.from_source,
        "ours": entry.ours,
        "exports": list(entry.exports),
    }


def _words(row: Any, *names: str) -> Any:
    return {name: row.words(name) for name in names}


def show(name: str) -> Shown:
    from sqlalchemy import select

    from kb.store.database import reading
    from kb.store.tables import base
    from kb.store.tables.calculators import CalculatorErratum, CalculatorMechanism, CalculatorPair
    from kb.store.tables.mechanisms import MechanismRow

    described = describe(name)
    name = described["name"]
    pairs = select(CalculatorPair).filter_by(calculator=name).order_by(CalculatorPair.position)
    mechanisms = select(CalculatorMechanism, MechanismRow).join(MechanismRow)
    mechanisms = mechanisms.where(CalculatorMechanism.calculator == name)
    errata = select(base.Erratum).join(CalculatorErratum).where(CalculatorErratum.calculator == name)
    with reading("calculators") as session:
        links: list[Target] = [
            {
                "kind": "mechanism",
                "name": row.key,
                "title": row.words("title") or verbatim(row.name),
                "inputs": link.inputs,
            }
            for link, row in session.execute(mechanisms.order_by(CalculatorMechanism.position))
        ]
        links += [
            {
                "kind": "pair",
                "name": link.pair_code,
                "title": verbatim(link.pair_code),
                "inputs": link.inputs,
            }
            for link in session.scalars(pairs)
        ]
        differences: Any = [
            {"key": row.key, **_words(row, "printed", "ours", "reason")}
            for row in session.scalars(errata.order_by(base.Erratum.position))
        ]
    return {"kind": "calculator", **described, "links": links, "errata": differences}


def typed(value: Any) -> str:
    """An input's value as it would be typed."""
    if isinstance(value, list | tuple):
        return ",".join(map(typed, value))
    return f"{value:.15g}" if isinstance(value, float) else "" if value is None else str(value)


def command_for(name: str, inputs: dict[str, Value], *flags: str) -> str:
    return " ".join(["kb calc", name, *flags, *(f"{key}={typed(value)}" for key, value in inputs.items())])


def linked_to(*, pair: str | None = None, mechanism: str | None = None) -> list[Link]:
    """The calculators of a pair, by its code, or of a stored mechanism, by its name or key."""
    from sqlalchemy import select

    from kb.store.database import reading
    from kb.store.mechanisms import find_key
    from kb.store.tables.calculators import CalculatorMechanism, CalculatorPair, CalculatorRow

    with reading("calculators") as session:
        if mechanism is None:
            query = select(CalculatorRow, CalculatorPair.inputs).join(CalculatorPair)
            query = query.where(CalculatorPair.pair_code == pair)
        else:
            query = select(CalculatorRow, CalculatorMechanism.inputs).join(CalculatorMechanism)
            query = query.where(CalculatorMechanism.mechanism_key == find_key(session, mechanism))
        return [
            {
                "name": row.name,
                "title": Text(row.title_en, row.title_ru),
                "answers": Text(row.answers_en, row.answers_ru),
                "has_calculation": row.has_calculation,
                "inputs": inputs,
                "command": command_for(row.name, inputs, "--example")
                if row.has_calculation
                else f"kb show {row.name}",
            }
            for row, inputs in session.execute(query.order_by(CalculatorRow.position))
        ]
