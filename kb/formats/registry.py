"""The formats of a mechanism. Each package of `kb.formats` declares its own in `FORMATS`.

A declaration names its reader and writer, which load on demand: TOML should not wait for openpyxl or SciPy.

>>> format_of("xml").title
'MJCF'
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from typing import TYPE_CHECKING

from kb import formats
from kb.errors import KbError, did_you_mean, quoted
from kb.formats.robots.options import AS_IT_IS, Reading
from kb.text import msg

if TYPE_CHECKING:
    from kb.formats.description import Written
    from kb.formats.xml import Node
    from kb.model.mechanism import Mechanism


@dataclass
class Source:
    """A file on its way to a reader."""

    data: bytes
    name: str
    """For a mechanism that has none of its own."""
    path: Path | None
    """Included files may be read beside it; None for an upload."""
    text: str = ""
    options: Reading = AS_IT_IS
    root: "Node" = field(init=False)
    """Of an XML format."""


@dataclass(frozen=True, kw_only=True)
class Format:
    title: str
    extensions: tuple[str, ...]
    """With their dots, the usual one first."""
    media_type: str
    reader: str
    """The module with `read(source)`."""
    writer: str = ""
    """The module with `write(mechanism)`; none for a format that is only read."""
    position: int = 100
    """In lists of formats, and in the order in which a text is tried."""
    is_lossless: bool = True
    """It holds every key of the mechanism file, as typed."""
    signature: bytes = b""
    """How a binary file starts."""
    member: bytes = b""
    """A name inside such a file, which tells it from others of the same signature."""
    xml_roots: tuple[str, ...] = ()
    recognises: Callable[[str], object] | None = None
    """Whether a text is surely in this format."""
    suspects: Callable[[str], object] | None = None
    """Whether a text that nothing recognises may be a broken file of this format."""
    also_named: tuple[str, ...] = ()
    """Extensions that are not written, but under which such a text turns up."""

    def read(self, source: Source) -> "Mechanism":
        return import_module(self.reader).read(source)

    def write(self, mechanism: "Mechanism") -> "Written":
        return import_module(self.writer).write(mechanism)


@cache
def all_formats() -> tuple[Format, ...]:
    names = (module.name for module in iter_modules(formats.__path__, "kb.formats.") if module.ispkg)
    found = (form for name in names for form in getattr(import_module(name), "FORMATS", ()))
    return tuple(sorted(found, key=lambda form: (form.position, form.title)))


def written_formats() -> tuple[Format, ...]:
    return tuple(form for form in all_formats() if form.writer)


def titles() -> str:
    return ", ".join(form.title for form in all_formats())


def format_of(extension: str) -> Format:
    """The one to write in. The extension's dot is optional."""
    suffix = "." + extension.lower().removeprefix(".")
    known = {extension: form for form in written_formats() for extension in form.extensions}
    if only_read := [form for form in all_formats() if suffix in form.extensions and not form.writer]:
        raise KbError(
            msg(
                "Files of {title} are read but not written. Use one of {known}.",
                title=only_read[0].title,
                known=" ".join(known),
            )
        )
    if suffix not in known:
        raise KbError(
            msg(
                "No format has the extension {given}.{hint} Use one of {known}.",
                given=quoted(extension),
                hint=did_you_mean(suffix, known),
                known=" ".join(known),
            )
        )
    return known[suffix]
