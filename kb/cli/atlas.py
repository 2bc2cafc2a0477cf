"""`kb atlas`: every planar chain or Baranov truss of a given size."""

import atexit
import dataclasses
import gc
import sys
from collections.abc import Iterator
from typing import Any

from kb.api import atlas as api
from kb.api.atlas import ChainSummary
from kb.api.atlas.operations import ATLAS
from kb.api.atlas.report import COLUMNS, hinges
from kb.api.operation import FORMAT, Outcome
from kb.api.report import Paragraph
from kb.atlas.cluster import executor_at
from kb.atlas.enumeration import needs_compiling
from kb.cli.language import say
from kb.cli.output import emit, stream_json
from kb.cli.streaming import progress_bar, stream_csv, stream_table
from kb.errors import KbError
from kb.text import msg

COMMAND = ATLAS.taking(dataclasses.replace(FORMAT, choices=(*FORMAT.choices, "graph6")))


def run(count: bool, store: bool, scheduler: str | None, format: str, **wanted: Any) -> None:
    # Sweeping the objects that numba's import makes would take longer than counting fourteen links.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)

    request = api.checked_request(**wanted)
    totals_only = count or store
    if totals_only and format == "graph6":
        raise KbError(
            msg("graph6 holds graphs, not a count: drop --count and --store, or choose another format.")
        )
    # No bar while the chains themselves scroll past on the terminal.
    is_silent = needs_compiling(request) and (totals_only or not sys.stdout.isatty())
    with executor_at(scheduler) as executor, progress_bar(is_silent) as progress:
        if totals_only:
            totals = (api.store if store else api.count)(request, executor, progress)
        elif format == "graph6":
            sys.stdout.writelines(f"{line}\n" for line in api.graph6_lines(request, executor, progress))
        else:
            _print_list(api.summaries(request, executor, progress), format)
    if totals_only:
        emit(Outcome(totals, [Paragraph(api.count_in_words(request, totals))]), format)


def _print_list(found: Iterator[ChainSummary], form: str) -> None:
    if form == "json":
        stream_json(found)
    elif form == "csv":
        stream_csv(ChainSummary.__annotations__, map(_flat, found))
    else:
        headings = [COLUMNS[key] for key in ("id", "assortment", "inversions")]
        stream_table([*headings, msg("notes"), msg("hinges")], map(_line, found))


def _flat(entry: ChainSummary) -> dict[str, Any]:
    assortment = " ".join(map(str, entry["assortment"]))
    return {**entry, "name": say(entry["name"] or ""), "assortment": assortment, "edges": hinges(entry)}


def _line(entry: ChainSummary) -> tuple[str, ...]:
    notes = (
        say(entry["name"] or ""),
        entry["fractionated"] and say(msg("fractionated")),
        not entry["planar"] and say(msg("not planar")),
    )
    assortment = ",".join(map(str, entry["assortment"]))
    return (
        entry["id"],
        assortment,
        str(entry["inversions"]),
        ", ".join(note for note in notes if note),
        hinges(entry),
    )
