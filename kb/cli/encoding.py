"""Output on a stream whose encoding lacks some letters: it stays readable for people, and whole as data."""

import codecs
import io
import os
import stat
import sys
import unicodedata
from contextlib import suppress
from typing import TextIO

_LATIN = dict(
    zip(
        "абвгдеёжзийклмнопрстуфхцчшщъыьэюя",
        "a b v g d e e zh z i y k l m n o p r s t u f kh ts ch sh shch ' y ' e yu ya".split(),  # noqa: SIM905
        strict=True,
    )
)
_SIGNS = {
    **dict.fromkeys("−–—─", "-"),
    **dict.fromkeys("«»“”", '"'),
    "×": "x",
    "·": "*",
    "→": "->",
    "≤": "<=",
    "≥": ">=",
    "°": " deg",
    "±": "+-",
    "’": "'",
    "№": "no.",
}


def _plain(letter: str) -> str:
    if latin := _LATIN.get(letter.lower()):
        return latin.capitalize() if letter.isupper() else latin
    if letter in _SIGNS:
        return _SIGNS[letter]
    name = unicodedata.name(letter, "")
    if name.startswith("GREEK"):
        return name.split()[-1].lower()
    return unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode() or "?"


def _transliterate(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_plain, error.object[error.start : error.end])), error.end


def tolerate_any_encoding() -> None:
    codecs.register_error("kb-transliterate", _transliterate)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="kb-transliterate")
            if _is_guessed(stream):
                with suppress(LookupError):  # A code page that Python does not know.
                    stream.reconfigure(encoding=_readers_encoding(stream), errors="kb-transliterate")


def _is_guessed(stream: TextIO) -> bool:
    """Off the console, Python on Windows writes the ANSI code page, whatever is to read it."""
    return is_windows() and not _is_chosen() and not stream.isatty()


def _is_chosen() -> bool:
    return bool(sys.flags.utf8_mode or os.environ.get("PYTHONIOENCODING"))


def _readers_encoding(stream: TextIO) -> str:
    """`more`, `findstr` and PowerShell read a pipe in the console's code page. A file can hold any letter."""
    if not is_pipe(stream):
        return "utf-8"
    return codecs.lookup(f"cp{page}").name if (page := _console_code_page()) else stream.encoding


def _console_code_page() -> int:
    """0 without a console."""
    if sys.platform == "win32":
        from ctypes import windll

        return windll.kernel32.GetConsoleOutputCP()
    return 0


def is_windows() -> bool:
    return sys.platform == "win32"


def is_pipe(stream: TextIO) -> bool:
    try:
        return stat.S_ISFIFO(os.fstat(stream.fileno()).st_mode)
    except OSError:
        return False


def is_read_as_unicode() -> bool:
    """Whether the reader of stdout knows that it gets UTF-8."""
    return "utf" in (sys.stdout.encoding or "utf-8").lower() and not _is_guessed(sys.stdout)


def keep_letters(text: str, mark: bool = True) -> None:
    """Call before printing data, with all its words. Where they would suffer, stdout turns to UTF-8.

    The byte-order `mark` says so to Excel and to PowerShell.
    """
    if text.isascii() or is_read_as_unicode() or not isinstance(sys.stdout, io.TextIOWrapper):
        return
    if (
        _is_guessed(sys.stdout)
        or text.encode(sys.stdout.encoding, "ignore").decode(sys.stdout.encoding) != text
    ):
        sys.stdout.reconfigure(encoding="utf-8", errors=sys.stdout.errors)
        sys.stdout.write("\ufeff" * mark)


def as_printed(text: str) -> str:
    """With the letters replaced that stdout would replace, so that its width is known."""
    encoding = sys.stdout.encoding or "utf-8"
    return text.encode(encoding, sys.stdout.errors or "replace").decode(encoding)


def repaired(argument: str) -> str:
    """An argument typed in UTF-8 under an ASCII locale, where Python leaves its bytes undecoded."""
    try:
        argument.encode()
    except UnicodeEncodeError:
        return argument.encode(errors="surrogateescape").decode(errors="replace")
    return argument
