"""Reading and writing a mechanism in any format. A file's format is told by its content."""

import re
from contextlib import nullcontext
from importlib import import_module
from pathlib import Path, PurePosixPath
from types import ModuleType

from kb.errors import KbError, did_you_mean, quoted
from kb.formats import limits
from kb.formats.decoding import decode
from kb.formats.description import Written, within
from kb.formats.doubts import doubts
from kb.formats.saving import save
from kb.model.mechanism import Mechanism
from kb.model.values import MAX_NAME
from kb.text import Text, printable

_WRITERS = {
    ".toml": "toml",
    ".json": "json",
    ".csv": "csv",
    ".xlsx": "xlsx",
    ".graphml": "graphml",
    ".urdf": "robots.urdf_writing",
    ".sdf": "robots.sdf_writing",
    ".xml": "robots.mjcf_writing",
    ".mjcf": "robots.mjcf_writing",
}
EXTENSIONS = tuple(_WRITERS)
"""Of the formats that can be read and written, each with its dot."""

_JSON_START = re.compile(r"\s*(\{|\[\s*[{\]]|\[\s*\[(?!\w))")
_TOML_TYPE = re.compile(r"""\btype["']?[ \t]*=[ \t]*["']""", re.I)
_TOML_START = re.compile(r"^[ \t]*+(\[joints|ground[ \t]*=)", re.I | re.M)


def read_file(path: str | Path) -> Mechanism:
    """A robot file may include others from its own folder."""
    with within(printable(str(path))):
        return _read(limits.read_limited(Path(path)), str(path), Path(path).parent)


def read_bytes(data: bytes, filename: str = "") -> Mechanism:
    """For uploads: nothing is read from the disk. `filename` names the mechanism and places the errors."""
    with within(printable(filename[:MAX_NAME])) if filename else nullcontext():
        return _read(data, filename, None)


def _read(data: bytes, filename: str, folder: Path | None) -> Mechanism:
    limits.check_size(len(data))
    path = PurePosixPath(filename.replace("\\", "/"))
    name = " ".join(printable(path.stem).split())[:MAX_NAME].strip() or "mechanism"
    if data.startswith(b"PK\x03\x04"):
        return _read_typed("xlsx", data, name)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise KbError(
            "this is an old XLS workbook, or one with a password. Save the table as XLSX or CSV.",
            "это книга старого формата XLS или книга с паролем. Сохраните таблицу как XLSX или CSV.",
        )
    text, notes = decode(data)
    if not text.strip():
        raise KbError("the file is empty.", "файл пуст.")
    if text.lstrip().startswith("<"):
        return _read_xml(text, name, folder).with_notes(*notes)
    return _read_typed(_text_format(text, path.suffix.lower()), text, name).with_notes(*notes)


def _read_typed(module: str, content: object, name: str) -> Mechanism:
    mechanism = _module(module).read(content, name)
    return mechanism.with_notes(*doubts(mechanism))


def _text_format(text: str, suffix: str) -> str:
    """The extension only chooses whose complaint to show when the content fits nothing."""
    if _JSON_START.match(text):
        return "json"
    if _TOML_TYPE.search(text):
        return "toml"
    if _module("csv").has_headings(text) or suffix in (".csv", ".tsv", ".xlsx"):
        return "csv"
    if suffix == ".toml" or (suffix != ".json" and _TOML_START.search(text[:10_000])):
        return "toml"
    if suffix == ".json":
        return "json"
    raise _unknown_format()


def _read_xml(text: str, name: str, folder: Path | None) -> Mechanism:
    root = _module("xml").parse(text)
    if root.tag == "graphml":
        return _read_typed("graphml", root, name)
    robots = _module("robots.reading")
    if (model := robots.model_root(root)) is None:
        raise _unknown_format()
    return robots.read(model, name, folder)


def _unknown_format() -> KbError:
    return KbError(
        "this is no mechanism in TOML, JSON, CSV, XLSX, GraphML, URDF, MJCF or SDF.",
        "это не механизм в формате TOML, JSON, CSV, XLSX, GraphML, URDF, MJCF или SDF.",
    )


def write(mechanism: Mechanism, extension: str) -> Written:
    """The file's bytes, with notes on what the format cannot hold. The extension's dot is optional."""
    suffix = "." + extension.lower().removeprefix(".")
    if suffix not in _WRITERS:
        raise KbError(
            "No format has the extension {given}.{hint} Use one of {known}.",
            "Нет формата с расширением {given}.{hint} Возможны: {known}.",
            given=quoted(extension),
            hint=did_you_mean(suffix, EXTENSIONS),
            known=" ".join(EXTENSIONS),
        )
    return _module(_WRITERS[suffix]).write(mechanism)


def write_bytes(mechanism: Mechanism, extension: str) -> bytes:
    return write(mechanism, extension).data


def write_file(mechanism: Mechanism, path: Path, overwrite: bool = False) -> tuple[Text, ...]:
    """In the format of the path's extension; the file appears whole or not at all. Returns the notes."""
    data, notes = write(mechanism, path.suffix)
    with within(printable(str(path))):
        save(data, path, overwrite)
    return notes


def _module(name: str) -> ModuleType:
    """Imported on demand: a TOML file should not wait for openpyxl or SciPy."""
    return import_module(f"kb.formats.{name}")
