"""The Python interface: the command line's answers as DataFrames and dictionaries, in one language.

Wherever a mechanism is taken, a file, a stored name or a description will do. Bad input raises `KbError`.
"""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import update_wrapper
from typing import TYPE_CHECKING, Any

from kb.api import find_operation
from kb.errors import checked_language
from kb.text import localize

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import networkx as nx
    import pandas as pd

    from kb.api.loading import Folders, Given
    from kb.api.operation import Outcome
    from kb.model.mechanism import Mechanism
    from kb.simulation.solver import Solver


class Answer(dict[str, Any]):
    """The command's JSON. A key can also be read as an attribute: `answer.mobility`."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None


def _run(operation: str, lang: str, /, **options: Any) -> "Outcome":
    checked_language(lang)  # Before anything is stored or written.
    return find_operation(operation)(**options)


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
    outcome = _run("query", lang, complex=complex, all=all)
    answer = _answer(outcome.data, lang)
    frame = _frame(answer.pop("pairs"), lang, outcome.columns)
    frame.attrs.update(answer)
    return frame


def table(kind: str, *, all: bool = False, lang: str = "en", **filters: Any) -> "pd.DataFrame":
    """A list of `kb list`; mechanisms take its filters too, as in `pair="ШЛ3", mobility=1`."""
    outcome = _run("list", lang, kind=kind, all=all, **filters)
    return _frame(outcome.data, lang, outcome.columns)


def show(name: str, *, kind: str | None = None, lang: str = "en") -> Answer:
    """One entry of the knowledge base, with what it links to."""
    return _answer(_run("show", lang, name=name, kind=kind).data, lang)


def search(text: str, *, lang: str = "en") -> "pd.DataFrame":
    """Pairs, mechanisms, chains and calculators that match the words, best first."""
    outcome = _run("search", lang, text=text)
    return _frame(outcome.data, lang, outcome.columns)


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
    ranked = _run(
        "select",
        lang,
        motion=motion,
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
    return _answer(ranked.data, lang)


def load(
    mechanism: "Given",
    *,
    include_path: "Folders | None" = None,
    join: Iterable[str | Sequence[str]] = (),
    xacro: bool = False,
    xacro_args: Mapping[str, Any] | None = None,
) -> "Mechanism":
    """From a file of any accepted format, a stored name, or a dictionary in the shape of the file.

    A robot file may also include from the folders `include_path`. `join` closes its loops between pairs of
    frames, as in `[("A", "B"), ("C", "D", "6d")]`. `xacro` expands it first, which runs the code in it.
    """
    from kb.api import loading

    return loading.load(mechanism, include_path, join, xacro, xacro_args)


def analyze(mechanism: "Given", *, tolerance: float | None = None, lang: str = "en") -> Answer:
    """Formulas, true mobility, redundant constraints and Assur groups.

    >>> analyze("bennett").mobility
    1
    """
    return _answer(_run("analyze", lang, mechanism=mechanism, tolerance=tolerance).data, lang)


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
    options = {"lock": lock, "surface_only": surface_only, "top": top, "tolerance": tolerance}
    return _answer(_run("rationalize", lang, mechanism=mechanism, **options).data, lang)


def simulate(
    mechanism: "Given",
    steps: int = 360,
    speed: float | str = 1.0,
    *,
    at: float | str | Iterable[float | str] | None = None,
    assembly: int | None = None,
    drive: str | Sequence[str] | None = None,
    tolerance: float | None = None,
    lang: str = "en",
) -> "pd.DataFrame":
    """Positions, velocities, accelerations and forces, a row a step; `.attrs` holds the summary and notes.

    `at` gives rows at those positions of the input in place of even steps.

    >>> simulate("four-bar", speed="60 rpm", at=[30, 85])["crank.omega"].round(4).tolist()
    [6.2832, 6.2832]
    """
    from kb.api import motion

    # The operation gives rows for printing; this is the same computation as one block of numbers.
    return motion.simulate(
        load(mechanism), steps, speed, drive, tolerance, at=at, assembly=assembly, lang=checked_language(lang)
    )


def solver(
    mechanism: "Given",
    *,
    assembly: int | None = None,
    drive: str | Sequence[str] | None = None,
    tolerance: float | None = None,
) -> "Solver":
    """Checks and plans once. Its `move` then gives the columns of `simulate`, for any dimensions.

    >>> solver("four-bar").move(steps=4)["crank.angle"].round().tolist()
    [0.0, 90.0, 180.0, 270.0]
    """
    from kb.api import motion

    return motion.solver(load(mechanism), drive, tolerance, assembly=assembly)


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


def calculator(
    **inputs: Mapping[str, Any],
) -> Callable[[Callable[..., Mapping[str, float]]], Callable[..., Answer]]:
    """Makes your function a calculator: it reads units, checks ranges and answers as `calculate` does.

    Each input's rules are any of `default`, `above`, `at_least`, `below`, `at_most` and `whole`.

    >>> @calculator(force_n={}, arm_mm={"above": 0})
    ... def moment(force_n, arm_mm):
    ...     return {"moment_nm": force_n * arm_mm / 1000}
    >>> moment(force_n="2 kN", arm_mm="5 cm").outputs
    {'moment_nm': 100.0}
    """
    from kb.api.calculators.own import own_calculator

    def declare(function: Callable[..., Mapping[str, float]]) -> Callable[..., Answer]:
        compute = own_calculator(function, inputs)

        def run(*, lang: str = "en", **given: Any) -> Answer:
            return _answer(compute(given), lang)

        return update_wrapper(run, function)

    return declare


def add(
    mechanism: "Given",
    *,
    name: str | None = None,
    replace: bool = False,
    if_revision: int | None = None,
    lang: str = "en",
) -> Answer:
    """Store a mechanism of your own.

    `if_revision` replaces the stored one only while that is its last revision, and else raises
    `ConflictError`. `show` gives a mechanism together with its revision.
    """
    options = {"name": name, "replace": replace, "if_revision": if_revision}
    return _answer(_run("add", lang, mechanism=mechanism, **options).data, lang)


def remove(name: str, *, if_revision: int | None = None) -> None:
    """Remove a mechanism of your own; `history` can bring it back."""
    _run("remove", "en", name=name, if_revision=if_revision)


def history(
    name: str | None = None,
    *,
    restore: int | None = None,
    forget: bool = False,
    if_revision: int | None = None,
) -> "pd.DataFrame":
    """The revisions of a mechanism of your own, oldest first; without a name, the removed mechanisms.

    `restore` first brings that revision back as a new one; `forget` deletes the earlier ones for good.
    """
    outcome = _run("history", "en", name=name, restore=restore, forget=forget, if_revision=if_revision)
    return _frame(outcome.data, "en", outcome.columns)


def convert(
    mechanism: "Given", out: str | os.PathLike[str], *, force: bool = False, lang: str = "en"
) -> list[str]:
    """Write it in the format of the extension; the notes returned say what that format cannot hold."""
    return localize(_run("convert", lang, mechanism=mechanism, out=out, force=force).data["notes"], lang)


def to_bytes(mechanism: "Given", extension: str) -> bytes:
    """What `convert` would write to a file of that extension."""
    from kb.formats.files import write_bytes

    return write_bytes(load(mechanism), str(extension))


def from_bytes(data: bytes | str, filename: str = "") -> "Mechanism":
    """From a file's content, in any format. Nothing is read from the disk; `filename` is only a name.

    >>> from_bytes(to_bytes("four-bar", ".graphml")).joints == load("four-bar").joints
    True
    """
    from kb.api.loading import load_content

    return load_content(data, str(filename))
