"""Brings the Russian catalogues in kb/locale/ru up to date with the source, and lists what is left to do.

    python -m scripts.translations [--check]

A new message gets an empty entry, or a fuzzy one if it resembles an old message. One that moved to another
package keeps its Russian, and one that is gone is dropped. With `--check` nothing is written.
"""

import argparse
import ast
import io
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from string import Formatter
from typing import Any

from babel.messages import Catalog, Message
from babel.messages.extract import extract
from babel.messages.pofile import read_po, write_po

from kb.locale import catalogue_of

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / "kb" / "locale" / "ru"
KEYWORDS: dict[str, Any] = {"msg": (1,), "msg_in": ((1, "c"), 2), "plural": (1, 2)}
"""The functions that mark a message, and which of their arguments are its context and its English."""
_HEADERS = ("Language", "Plural-Forms", "MIME-Version", "Content-Type", "Content-Transfer-Encoding")


@dataclass(frozen=True)
class Marked:
    """One call of a function in `KEYWORDS`."""

    keyword: str
    call: ast.Call

    @property
    def literals(self) -> list[str | None]:
        arguments = self.call.args[: len(KEYWORDS[self.keyword])]
        return [
            a.value if isinstance(a, ast.Constant) and isinstance(a.value, str) else None for a in arguments
        ]


class _Catalogue(Catalog):
    """Without dates and names in its header, which would differ in every change."""

    @property  # type: ignore[misc]
    def mime_headers(self) -> list[tuple[str, str]]:
        return [(name, value) for name, value in super().mime_headers if name in _HEADERS]


def new_catalogue() -> Catalog:
    return _Catalogue(locale="ru", fuzzy=False, header_comment="# Kept by python -m scripts.translations")


def sources() -> dict[Path, list[Path]]:
    """The source files of each catalogue."""
    found: dict[Path, list[Path]] = {path: [] for path in FOLDER.glob("*.po")}
    for path in sorted(path for folder in ("kb", "dashboards") for path in (ROOT / folder).rglob("*.py")):
        found.setdefault(catalogue_of(path), []).append(path)
    return found


def marked(source: bytes) -> list[Marked]:
    calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
    found = [Marked(c.func.id, c) for c in calls if isinstance(c.func, ast.Name) and c.func.id in KEYWORDS]
    return sorted(found, key=lambda each: (each.call.lineno, each.call.col_offset))


def _from_syntax_tree(file: Any, *settings: Any, **more: Any) -> Iterator[Any]:
    """Babel's own method reads tokens, and before Python 3.12 it misses a call inside an f-string."""
    for each in marked(file.read()):
        if all(each.literals):
            yield each.call.lineno, each.keyword, tuple(each.literals), []


def extracted(files: Iterable[Path]) -> Catalog:
    template = new_catalogue()
    for path in files:
        with path.open("rb") as file:
            for line, english, _, context in extract(_from_syntax_tree, file, KEYWORDS):
                template.add(english, locations=[(path.relative_to(ROOT).as_posix(), line)], context=context)
    return template


def load(path: Path) -> Catalog:
    if not path.exists():
        return new_catalogue()
    with path.open("rb") as file:
        return read_po(file, locale="ru", abort_invalid=True)


def save(path: Path, messages: Iterable[Message]) -> None:
    """In the order of the source, so that a translator sees each message among its neighbours."""
    catalogue = new_catalogue()
    for message in messages:
        if message.id:
            # Babel takes "50% of" for a format; fields are checked here instead.
            message.flags &= {"fuzzy"}
            catalogue[message.id] = message
    if not len(catalogue):
        path.unlink(missing_ok=True)
        return
    written = io.BytesIO()
    write_po(written, catalogue, width=0, include_lineno=False, sort_by_file=True)
    path.write_bytes(written.getvalue().rstrip() + b"\n")


def update() -> None:
    before = {path: load(path) for path in sources()}
    for path, files in sources().items():
        catalogue, template = load(path), extracted(files)
        for message in template:
            elsewhere = (other.get(message.id, message.context) for other in (catalogue, *before.values()))
            if message.id and (known := next(filter(None, elsewhere), None)):
                catalogue[message.id] = known.clone()
        catalogue.update(template)
        save(path, catalogue)


def _forms(strings: Any) -> tuple[str, ...]:
    return (strings or "",) if isinstance(strings, str | None) else tuple(strings)


def fields(phrase: str) -> set[tuple[str, str | None]]:
    return {(name, spec) for _, name, spec, _ in Formatter().parse(phrase) if name is not None}


def catalogue_faults(catalogue: Catalog, template: Catalog) -> Iterator[str]:
    for message in [*catalogue, *catalogue.obsolete.values()]:
        if message.id and (message not in list(catalogue) or not template.get(message.id, message.context)):
            yield f"obsolete: {message.id!r}"
    for wanted in template:
        if not wanted.id:
            continue
        message = catalogue.get(wanted.id, wanted.context)
        russian = _forms(message.string) if message and message.id == wanted.id else ()
        if not all(russian) or len(russian) != (catalogue.num_plurals if wanted.pluralizable else 1):
            yield f"missing: {wanted.id!r}"
        elif message and message.fuzzy:
            yield f"fuzzy: {wanted.id!r}"
        elif not _same_fields(_forms(wanted.id)[-1], russian):
            yield f"other fields than the English has: {wanted.id!r}"


def _same_fields(english: str, russian: Iterable[str]) -> bool:
    try:
        return all(fields(form) == fields(english) for form in russian)
    except ValueError:  # A brace without its mate.
        return False


def source_faults(source: bytes) -> Iterator[str]:
    for each in marked(source):
        if not all(each.literals):
            yield f"{each.call.lineno}: {each.keyword} takes literals"
            continue
        phrases = each.literals[each.keyword == "msg_in" :]
        names = {name for phrase in phrases for name, _ in fields(phrase or "")}
        given = {keyword.arg for keyword in each.call.keywords}
        is_filled = bool(given) or each.keyword == "plural"
        if any(not name or name[0].isdigit() for name in names):
            yield f"{each.call.lineno}: a field needs a name"
        elif is_filled and None not in given:
            roots = {name.replace("[", ".").partition(".")[0] for name in names}
            if lacking := roots - given - ({"n"} if each.keyword == "plural" else set()):
                yield f"{each.call.lineno}: no value for {', '.join(sorted(map(str, lacking)))}"


def faults() -> Iterator[str]:
    for path, files in sources().items():
        for file in files:
            yield from (f"{file.relative_to(ROOT)}:{fault}" for fault in source_faults(file.read_bytes()))
        for fault in catalogue_faults(load(path), extracted(files)):
            yield f"{path.relative_to(ROOT)}: {fault}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--check", action="store_true", help="write nothing")
    if not parser.parse_args().check:
        update()
    found = list(faults())
    print(*found or ["Every message has its Russian."], sep="\n")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
