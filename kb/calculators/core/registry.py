"""Finding the calculators, and the entries that have no calculation."""

from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pkgutil import iter_modules

import kb.calculators
from kb.calculators.core.declaration import SUBJECTS, Calculator, Values
from kb.errors import KbError, NotFoundError, did_you_mean, quoted
from kb.names import folded
from kb.resources import read_seed, shipped
from kb.text import Text, msg


@dataclass(frozen=True)
class Record:
    """A published finding that gives too little to compute with."""

    title: Text
    subject: str
    answers: Text
    findings: list[Text]
    source: str
    pairs: list[str]
    mechanisms: list[str]
    related: list[str]

    @property
    def pair_links(self) -> dict[str, Values]:
        return {code: {} for code in self.pairs}


def names() -> list[str]:
    modules = iter_modules(kb.calculators.__path__)
    return [each.name.replace("_", "-") for each in modules if not each.ispkg and each.name[0] != "_"]


@cache
def records() -> dict[str, Record]:
    return {name: Record(**entry) for name, entry in read_seed("calculators/records.toml").items()}


def known_name(typed: str) -> str:
    """The name of a calculator or a record, whatever the letter case and the sign between its words."""
    sought = folded(typed)
    for name in (*names(), *records()):
        if folded(name) == sought:
            return name
    containing = [name for name in names() if sought and sought in folded(name)]
    raise NotFoundError(
        msg(
            "There is no calculator {name}.{hint} See kb list calculators.",
            name=quoted(typed),
            hint=did_you_mean(containing[0], containing) if containing else did_you_mean(str(typed), names()),
        )
    )


def find(typed: str) -> Calculator:
    """Only this calculator's module is imported."""
    name = known_name(typed)
    if name not in names():
        raise KbError(
            msg("{name} is a qualitative record and has no calculation. See kb show {name}.", name=name)
        )
    return import_module(f"kb.calculators.{name.replace('-', '_')}").CALCULATOR


def all_entries() -> dict[str, Calculator | Record]:
    """By subject, those of joints and mechanisms first; a subject's records come after its calculators."""
    found: list[tuple[str, Calculator | Record]] = [(name, find(name)) for name in names()]
    found = [*sorted(found, key=lambda item: find(item[0]).position), *records().items()]
    return dict(sorted(found, key=lambda item: list(SUBJECTS).index(item[1].subject)))


@cache
def citation(source: str | Text) -> Text:
    if isinstance(source, Text):
        return source
    files = (read_seed(f"sources/{path.name}") for path in sorted(shipped("seeds").glob("sources/*.toml")))
    return {key: text for entries in files for key, text in entries.items()}[source]
