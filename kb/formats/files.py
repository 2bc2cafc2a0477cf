"""Reading and writing a mechanism in any format. A file's format is told by its content.

>>> table = b"type,link1,link2\\nhinge,frame,arm"
>>> write_bytes(read_bytes(table), ".toml").decode().splitlines()[-1]
'J1 = { type = "revolute", links = ["frame", "arm"] }'
"""

from contextlib import nullcontext
from pathlib import Path, PurePosixPath

from kb.errors import KbError
from kb.formats import limits
from kb.formats.decoding import decode
from kb.formats.description import Written, within
from kb.formats.doubts import doubts
from kb.formats.registry import Format, Source, all_formats, format_of, titles, written_formats
from kb.formats.robots.options import AS_IT_IS, Reading, only_for_robot_files
from kb.formats.saving import save
from kb.model.mechanism import Mechanism
from kb.model.values import MAX_NAME
from kb.text import Text, msg, printable

EXTENSIONS = tuple(extension for form in written_formats() for extension in form.extensions)
"""Of the formats that can be read and written, each with its dot."""

_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"


def read_file(path: str | Path, options: Reading = AS_IT_IS) -> Mechanism:
    """A robot file may include others from its own folder."""
    with within(printable(str(path))):
        data = limits.read_limited(Path(path))
        if options.xacro:
            from kb.formats.robots.templates import expanded

            data = expanded(Path(path), options)
        return _read(data, str(path), Path(path), options)


def read_bytes(data: bytes, filename: str = "") -> Mechanism:
    """For uploads: nothing is read from the disk. `filename` names the mechanism and places the errors."""
    with within(printable(filename[:MAX_NAME])) if filename else nullcontext():
        return _read(data, filename, None, AS_IT_IS)


def _read(data: bytes, filename: str, on_disk: Path | None, options: Reading) -> Mechanism:
    limits.check_size(len(data))
    path = PurePosixPath(filename.replace("\\", "/"))
    name = " ".join(printable(path.stem).split())[:MAX_NAME].strip() or "mechanism"
    source, notes = Source(data, name, on_disk, options=options), list[Text]()
    if data.startswith(_OLD_WORKBOOK):
        raise KbError(
            msg("this is an old XLS workbook, or one with a password. Save the table as XLSX or CSV.")
        )
    binary = [x for x in all_formats() if x.signature and data.startswith(x.signature) and x.member in data]
    form = max(binary, key=lambda form: len(form.member), default=None)
    if form is None:
        source.text, remarks = decode(data)
        notes += remarks
        if not source.text.strip():
            raise KbError(msg("the file is empty."))
        is_xml = source.text.lstrip().startswith("<")
        # Other programs' files come first: they have sure marks, but may pass for JSON or be lax as XML.
        foreign = (x for x in all_formats() if not x.writer and x.recognises and x.recognises(source.text))
        form = next(foreign, None) or (
            _xml_format(source) if is_xml else _text_format(source.text, path.suffix.lower())
        )
    if form is None:
        raise KbError(msg("this is no mechanism in any of the formats {titles}.", titles=titles()))
    if options.join and (form.is_lossless or not form.xml_roots):
        raise only_for_robot_files()
    mechanism = form.read(source)
    return mechanism.with_notes(*(doubts(mechanism) if form.is_lossless else ()), *notes)


def _text_format(text: str, suffix: str) -> Format | None:
    """The extension only chooses whose complaint to show when the content fits nothing."""
    for fits in (
        lambda form: form.recognises and form.recognises(text),
        lambda form: form.recognises and suffix in (*form.extensions, *form.also_named),
        lambda form: form.suspects and form.suspects(text),
    ):
        if found := next(filter(fits, all_formats()), None):
            return found
    return None


def _xml_format(source: Source) -> Format | None:
    """Also finds the model's element: some URDF files wrap their <robot> in a <urdf>."""
    from kb.formats.xml import parse

    root = parse(source.text)
    for node in (root, *root.all("robot")):
        if found := next((form for form in all_formats() if node.tag in form.xml_roots), None):
            source.root = node
            return found
    return None


def write(mechanism: Mechanism, extension: str) -> Written:
    """The file's bytes, with notes on what the format cannot hold. The extension's dot is optional."""
    return format_of(extension).write(mechanism)


def write_bytes(mechanism: Mechanism, extension: str) -> bytes:
    return write(mechanism, extension).data


def write_file(mechanism: Mechanism, path: Path, overwrite: bool = False) -> tuple[Text, ...]:
    """In the format of the path's extension; the file appears whole or not at all. Returns the notes."""
    data, notes = write(mechanism, path.suffix)
    with within(printable(str(path))):
        save(data, path, overwrite)
    return notes
