"""The reference page, from the declarations: `python -m kb.calculators.core.reference docs/NAME.md`."""

import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from kb.calculators.core.declaration import SUBJECTS, Calculator
from kb.calculators.core.registry import Record, all_entries, citation
from kb.formats.saving import save
from kb.units import unit_of

_HEAD = """# Calculator reference

The inputs, outputs and formulas of every calculator. [Calculators](calculators.md) tells how to run them, and
`kb calc NAME --about` adds each one's differences from its source.

This page is generated: `python -m kb.calculators.core.reference docs/calculator-reference.md`."""


def _table(*rows: Iterable[object]) -> str:
    cells = [[str(cell).replace("|", r"\|") for cell in row] for row in rows]
    cells.insert(1, ["---"] * len(cells[0]))
    return "\n".join(f"| {' | '.join(row)} |" for row in cells)


def _shown(value: object) -> str:
    return "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)


def _calculation(calculator: Calculator) -> Iterator[str]:
    inputs = []
    for name, rule in calculator.rules.items():
        case = f" (`{rule.when[0]}`: {', '.join(rule.when[1])})" if rule.when else ""
        default = "optional" if rule.optional else _shown(rule.default) or "required"
        inputs.append(
            (
                f"`{name}`",
                rule.label + case,
                rule.unit(name).sign,
                rule.allowed(),
                default,
                _shown(rule.usual),
            )
        )
    yield _table(("input", "meaning", "unit", "allowed", "default", "example"), *inputs)
    outputs = ((f"`{name}`", label, unit_of(name).sign) for name, label in calculator.outputs.items())
    yield _table(("output", "meaning", "unit"), *outputs)
    for title, words, ours in (
        ("From the source", calculator.from_source, False),
        ("Ours", calculator.ours, True),
    ):
        yield f"**{title}.** {words}"
        yield from (f"```math\n{each.latex}\n```" for each in calculator.formulas if each.ours == ours)
    yield "\n".join(f"- {each}" for each in calculator.assumptions)


def _entry(name: str, entry: Calculator | Record) -> Iterator[str]:
    yield f"## {name}"
    yield f"**{entry.title}.** {entry.answers}"
    if isinstance(entry, Record):
        yield "A qualitative record, with no calculation."
        yield "\n".join(f"- {each}" for each in entry.findings)
    else:
        yield from _calculation(entry)
    pairs = "all" if callable(entry.pairs) else ", ".join(entry.pairs)
    links = (("Pairs", pairs), ("Mechanisms", ", ".join(f"`{each}`" for each in entry.mechanisms)))
    yield " ".join(
        [*(f"{kind}: {names}." for kind, names in links if names), f"Source: {citation(entry.source)}."]
    )


def page() -> str:
    entries = all_entries()
    contents = (
        (f"[{name}](#{name})", SUBJECTS[entry.subject], entry.title) for name, entry in entries.items()
    )
    sections = (part for name, entry in entries.items() for part in _entry(name, entry))
    return "\n\n".join([_HEAD, _table(("name", "subject", "title"), *contents), *sections]) + "\n"


if __name__ == "__main__":
    save(page().encode(), Path(sys.argv[1]), overwrite=True)
