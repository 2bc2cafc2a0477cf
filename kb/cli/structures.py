"""`kb structures`: the structures that meet a need, and a mechanism to start from."""

import sys
from collections.abc import Iterator
from itertools import islice
from typing import Any

from kb.api import structures as api
from kb.api.atlas import formula
from kb.api.operation import FORMAT, Outcome
from kb.api.report import Paragraph
from kb.api.structures import StructureSummary
from kb.api.structures.operations import STRUCTURES
from kb.cli.language import say
from kb.cli.output import emit, print_data, print_json, stream_json
from kb.cli.streaming import progress_bar, stream_csv, stream_table
from kb.errors import KbError
from kb.text import Text, msg

COMMAND = STRUCTURES.taking(FORMAT)

_SLOW_FROM_LINKS = 9
_HEADINGS: dict[str, Text | str] = {
    "id": "id",
    "name": msg("name"),
    "assur_groups": msg("inputs and Assur groups"),
    "joints": msg("joints"),
}


def run(
    structure: str | None, links: int | None, count: bool, limit: int | None, format: str, **wanted: Any
) -> None:
    if structure is not None and links is None:
        _print_mechanism(structure, format)
        return
    if structure is not None or links is None:
        raise KbError(msg("Give either --links, to list structures, or the id of one."))
    request, need = api.checked_need(links, **wanted)
    most = None if limit is None else min(limit, sys.maxsize)
    if count:
        with progress_bar(links >= _SLOW_FROM_LINKS) as progress:
            found = api.count_structures(request, need, most, progress)
        emit(Outcome({"count": found}, [Paragraph(str(found))]), format)
    else:
        _print_list(islice(api.structures(request, need), most), format)


def _print_mechanism(structure: str, form: str) -> None:
    from kb.formats.files import write_bytes

    mechanism = api.starting_mechanism(structure)
    if form == "json":
        print_json(mechanism.to_dict())
    else:
        text = write_bytes(mechanism, "csv" if form == "csv" else "toml").decode("utf-8-sig")
        print_data(text, mark=form == "csv")


def _print_list(found: Iterator[StructureSummary], form: str) -> None:
    if form == "json":
        stream_json(found)
    elif form == "csv":
        stream_csv(StructureSummary.__annotations__, map(_flat, found))
    else:
        stream_table(list(_HEADINGS.values()), ([row[key] for key in _HEADINGS] for row in map(_flat, found)))


def _flat(entry: StructureSummary) -> dict[str, Any]:
    return {
        **entry,
        "name": say(entry["name"] or ""),
        "joints": " ".join(f"{name}:{first}-{second}" for name, (first, second) in entry["joints"].items()),
        "inputs": " ".join(entry["inputs"]),
        "sliders": " ".join(entry["sliders"]),
        "assur_groups": formula(api.input_links(entry), entry["assur_groups"]),
    }
