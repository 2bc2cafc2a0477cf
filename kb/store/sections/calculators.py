"""The calculators' entries and links, from their declarations, and `seeds/calculators/errata.toml`."""

from collections.abc import Mapping
from typing import Any

from kb.calculators.core.declaration import Calculator, Values
from kb.calculators.core.registry import Record, all_entries
from kb.model.mechanism import Mechanism
from kb.resources import read_seed
from kb.store.filling import Rows
from kb.store.tables.base import Erratum, both
from kb.store.tables.calculators import CalculatorErratum, CalculatorMechanism, CalculatorPair, CalculatorRow


def rows() -> list[Rows]:
    entries = all_entries()
    calculators, pairs, mechanisms = [], [], []
    for position, (name, entry) in enumerate(entries.items()):
        calculators.append(
            {
                "name": name,
                "position": position,
                "subject": entry.subject,
                "has_calculation": isinstance(entry, Calculator),
                "source_key": entry.source if isinstance(entry.source, str) else None,
                **both(title=entry.title, answers=entry.answers),
            }
        )
        pairs += _links(name, "pair_code", entry.pair_links)
        mechanisms += _links(
            name, "mechanism_key", {f"catalogue/{each}": _filled(entry, each) for each in entry.mechanisms}
        )
    return [
        Rows(CalculatorRow, calculators),
        Rows(CalculatorPair, pairs),
        Rows(CalculatorMechanism, mechanisms),
        *_errata(entries),
    ]


def _filled(entry: Calculator | Record, mechanism: str) -> Values:
    if isinstance(entry, Record):
        return {}
    return entry.filled_from(Mechanism.from_dict(read_seed(f"mechanisms/{mechanism}.toml")))


def _links(calculator: str, column: str, targets: Mapping[str, Values]) -> list[dict[str, Any]]:
    return [
        {"calculator": calculator, column: target, "position": position, "inputs": dict(inputs)}
        for position, (target, inputs) in enumerate(targets.items())
    ]


def _errata(entries: Mapping[str, Calculator | Record]) -> list[Rows]:
    seeds = read_seed("calculators/errata.toml")
    found = [(name, f"{name}/{key}", texts) for name in entries for key, texts in seeds.get(name, {}).items()]
    errata = [
        {
            "key": key,
            "section": "calculators",
            "position": position,
            "source_key": entries[name].source,
            **both(**texts),
        }
        for position, (name, key, texts) in enumerate(found)
    ]
    return [
        Rows(Erratum, errata, Erratum.section == "calculators"),
        Rows(CalculatorErratum, [{"erratum_key": key, "calculator": name} for name, key, _ in found]),
    ]
