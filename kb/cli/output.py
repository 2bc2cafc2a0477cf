"""Printing an outcome as JSON, as CSV or for people, in the chosen language."""

import io
import json
import sys
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from kb.api.operation import Outcome
from kb.cells import write_csv
from kb.cli.encoding import is_read_as_unicode, keep_letters
from kb.cli.language import language, say
from kb.cli.terminal import print_notes, print_report
from kb.text import localize


def emit(outcome: Outcome, form: str) -> None:
    data = outcome.data
    if form == "json":
        stream_json(data) if isinstance(data, Iterator) else print_json(data)
    elif form != "csv":
        print_report(outcome.report)
    elif outcome.csv is not None:
        lines = iter(outcome.csv)
        print_data(next(lines, ""))  # Only the heading has words.
        sys.stdout.writelines(lines)
    else:
        rows = [data] if isinstance(data, Mapping) else data
        _print_csv(rows if outcome.rows is None else outcome.rows, outcome.columns)
    if form == "csv" or (form == "json" and not isinstance(data, Mapping)):
        print_notes(outcome.notes, stderr=True)


def print_data(text: str, mark: bool = True) -> None:
    """For another program to read, so no letter is replaced."""
    keep_letters(text, mark)
    sys.stdout.write(text)


def print_json(answer: Any) -> None:
    print(
        json.dumps(
            localize(answer, language.get()), ensure_ascii=not is_read_as_unicode(), indent=2, allow_nan=False
        )
    )


def stream_json(entries: Iterable[Mapping[str, Any]]) -> None:
    """An array with one entry a line, written as it is made."""
    encode = json.JSONEncoder(ensure_ascii=not is_read_as_unicode(), check_circular=False, default=say).encode
    opening = "[\n"
    for entry in entries:
        sys.stdout.write(opening + encode(entry))
        opening = ",\n"
    print("[]" if opening == "[\n" else "\n]")


def _print_csv(rows: Iterable[Mapping[str, Any]], headings: Iterable[str]) -> None:
    records = localize(list(rows), language.get())
    columns = list(dict.fromkeys(key for record in records for key in record)) or list(headings)
    if columns:
        write_csv(text := io.StringIO(), [columns, *([row.get(key) for key in columns] for row in records)])
        print_data(text.getvalue())
