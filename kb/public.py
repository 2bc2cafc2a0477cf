"""The Python door: the command line's answers as DataFrames and dictionaries, in one language.

Wherever a mechanism is taken, a file, a stored name or a description will do. Bad input raises `KbError`.
"""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kb.errors import checked_language
from kb.text import localize

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import networkx as nx
    import pandas as pd

    from kb.api.loading import Given
    from kb.model.mechanism import Mechanism


class Answer(dict[str, Any]):
    """The command's JSON. A key can also be read as an attribute: `answer.mobility`."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None


def _answer(data: Mapping[str, Any], lang: str) -> Answer:
    return Answer(localize(data, checked_language(lang)))


def _frame(rows: Sequence[Mapping[str, Any]], lang: str, columns: Iterable[str] = ()) -> "pd.DataFrame":
    """`columns` are for when there are no rows to take them from."""
    import pandas as pd

    return pd.DataFrame(localize(rows, checked_language(lang)), columns=None if rows else list(columns))


def query(complex: str, *, all: bool = False, lang: str = "en") -> "pd.DataFrame":
    """The pairs that give a complex or a set of freedoms; `.attrs` holds the notes and the alternatives.

    >>> list(query("ВПВ")["code"])
    ['ШК3', 'ШЖ3', 'ЦК3']
    """
    from kb.api import pairs
    from kb.api.pairs import shapes

    answer = _answer(pairs.query(str(complex), all), lang)
    frame = _frame(answer.pop("pairs"), lang, shapes.MatchedPair.__annotations__)
    frame.attrs.update(answer)
    return frame


def table(kind: str, *, all: bool = False, lang: str = "en", **filters: Any) -> "pd.DataFrame":
    """A list of `kb list`; mechanisms take its filters too, as in `pair="ШЛ3", mobility=1`."""
    from kb.api import entries, stored

    rows = entries.listing(kind, all, **filters)
    return _frame(rows, lang, stored.MechanismSummary.__annotations__)


def show(name: str, *, kind: str | None = None, lang: str = "en") -> Answer:
    """One entry of the knowledge base, with what it links to."""
    from kb.api import entries

    return _answer(entries.show(str(name), kind), lang)


def search(text: str, *, lang: str = "en") -> "pd.DataFrame":
    """Pairs, mechanisms, chains and calculators that match the words, best first."""
    from kb.api import search as api

    return _frame(api.search(str(text)), lang, api.Found.__annotations__)


def select(
    motion: str | None = None,
    *,
    at_least: bool = False,
    contact: str | Sequence[str] | None = None,
    load: float | str | None = None,
    size: float | str | None = None,
    length: float | str | None = None,
    material: str | Sequence[str] | None = None,
    allowed_pressure: float | str | None = None,
    fit: float | str | None = None,
    angle: float | str | None = None,
    lang: str = "en",
) -> Answer:
    """Pairs ranked for a need. Quantities are text with units, or numbers in N, mm, MPa and degrees."""
    from kb.api import selection

    ranked = selection.select(
        motion,
        at_least=at_least,
        contact=contact,
        load=load,
        size=size,
        length=length,
        material=material,
        allowed_pressure=allowed_pressure,
        fit=fit,
        angle=angle,
    )
    return _answer(ranked, lang)


def load(mechanism: "Given") -> "Mechanism":
    """From a file of any accepted format, a stored name, or a dictionary in the shape of the file."""
    from kb.api import loading

    return loading.load(mechanism)


def analyze(mechanism: "Given", *, tolerance: float | None = None, lang: str = "en") -> Answer:
    """Formulas, true mobility, redundant constraints and Assur groups.

    >>> analyze("bennett").mobility
    1
    """
    from kb.api import analysis

    return _answer(analysis.analyze(load(mechanism), tolerance), lang)


def rationalize(
    mechanism: "Given",
    *,
    lock: str | Iterable[str] = (),
    surface_only: bool = False,
    top: int = 20,
    tolerance: float | None = None,
    lang: str = "en",
) -> Answer:
    """Changes of joints that remove every redundant constraint, best first."""
    from kb.api import rationalize as api

    return _answer(api.rationalize(load(mechanism), lock, surface_only, top, tolerance), lang)


def simulate(
    mechanism: "Given",
    steps: int = 360,
    speed: float = 1.0,
    *,
    drive: str | Sequence[str] | None = None,
    tolerance: float | None = None,
    lang: str = "en",
) -> "pd.DataFrame":
    """Positions, velocities, accelerations and forces, a row a step; `.attrs` holds the summary and notes."""
    from kb.api import motion

    frame = motion.simulate(load(mechanism), steps, speed, drive, tolerance)
    frame.attrs = localize(frame.attrs, checked_language(lang))
    return frame


def chains(
    links: int,
    dof: int | None = None,
    *,
    baranov: bool = False,
    assortment: str | Sequence[int] | None = None,
    fractionated: bool | None = None,
    planar: bool | None = None,
    executor: "Executor | None" = None,
) -> "Iterator[nx.Graph]":
    """Every planar chain of so many links, of mobility 1 unless given; or every Baranov truss."""
    from kb.api import atlas

    return atlas.chains(
        links,
        dof,
        baranov=baranov,
        assortment=assortment,
        fractionated=fractionated,
        planar=planar,
        executor=executor,
    )


def calculate(name: str, *, lang: str = "en", **inputs: Any) -> Answer:
    """Run a calculator. Inputs are numbers in the units that their names give, or text with units."""
    from kb.api import calculators

    return _answer(calculators.calculate(name, inputs), lang)


def add(mechanism: "Given", *, name: str | None = None, replace: bool = False, lang: str = "en") -> Answer:
    """Store a mechanism of your own."""
    from kb.api import stored

    checked_language(lang)
    return _answer(stored.add(load(mechanism), replace, name), lang)


def remove(name: str) -> None:
    """Delete a mechanism of your own."""
    from kb.api import stored

    stored.remove(str(name))


def convert(
    mechanism: "Given", out: str | os.PathLike[str], *, force: bool = False, lang: str = "en"
) -> list[str]:
    """Write it in the format of the extension; the notes returned say what that format cannot hold."""
    from kb.formats.files import write_file

    checked_language(lang)
    loaded = load(mechanism)
    return localize([*loaded.notes, *write_file(loaded, Path(out), force)], lang)
