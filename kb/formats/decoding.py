"""Bytes to text, however the file was saved. Every text format reads through here."""

import codecs
import re

from kb.errors import KbError, quoted
from kb.formats.description import line_place
from kb.text import Text, msg

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.:-]{1,40})["']""")
_CYRILLIC_PAGES = {"cp1251": "Windows-1251", "cp866": "CP866", "koi8-r": "KOI8-R"}
_COMMON_RUSSIAN = "оеаинтсрвлкпш"
_FENCE = re.compile(r"\s*+```\w*+ *+\n")
_SAMPLE = 200_000


def decode(data: bytes) -> tuple[str, list[Text]]:
    """The text, with plain line ends, and a note if its code page had to be guessed."""
    notes = []
    if encoding := _marked_encoding(data):
        text = _decoded(data, encoding)
    else:
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError as error:
            _refuse_damaged_utf8(data, error.start)
            encoding, title = _declared_encoding(data), None
            if not encoding:
                encoding, title = _code_page(data)
            text = _decoded(data, encoding)
            if title:
                note = msg(
                    "The file is not in UTF-8 and was read as {page}; if names look wrong, save it as UTF-8."
                )
                notes.append(note.format(page=title))
    # Old DOS editors end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a\0").replace("\r\r\n", "\n")
    if "\0" in text:
        raise _not_text()
    return _unfenced(text.replace("\r\n", "\n").replace("\r", "\n")), notes


def _unfenced(text: str) -> str:
    """What is copied from a README may come with its code fence. The lines keep their numbers."""
    start, body = _FENCE.match(text), text.rstrip()
    return "\n" * start[0].count("\n") + body[start.end() : -3] if start and body.endswith("\n```") else text


def _refuse_damaged_utf8(data: bytes, position: int) -> None:
    """Read in a code page because of one stray byte, every name of a UTF-8 file would be garbled."""
    sample = data[:_SAMPLE].decode("utf-8", errors="replace")
    if len(re.findall("[\x80-\ufffc]", sample)) > 2 * sample.count("\ufffd") + 1:
        raise KbError(
            msg("the file is in UTF-8, but a letter here is in another encoding; type it again.")
        ).within(line_place(data.count(b"\n", 0, position) + 1))


def _not_text() -> KbError:
    return KbError(msg("this is neither a text file nor a workbook."))


def _decoded(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeError:
        if b"\0" in data and not data.startswith(tuple(mark for mark, _ in _MARKS)):
            raise _not_text() from None
        raise KbError(
            msg("the text is not valid {encoding}; save the file as UTF-8.", encoding=encoding.upper())
        ) from None


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark: the high byte of every ASCII sign is zero.
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > 10 * min(even, odd) + len(data[:2000]) // 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _declared_encoding(data: bytes) -> str | None:
    found = _DECLARATION.match(data)
    name = found[1].decode() if found else "utf"
    if name.lower().startswith("utf"):  # Editors change the encoding and leave the declaration.
        return None
    try:
        b" ".decode(name)
    except (LookupError, UnicodeError):
        raise KbError(msg("unknown encoding {name}.", name=quoted(name))) from None
    return name


def _code_page(data: bytes) -> tuple[str, str]:
    """Russian words are runs of high bytes, while Western accents stand among ASCII letters.

    A general detector has too little to go on in a file of numbers with a few names.
    """
    sample = data[:_SAMPLE]
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{2,}", sample)))
    accents = len(re.findall(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]", sample))
    if accents > in_runs:
        return "cp1252", "Windows-1252"

    def likeness(page: str) -> int:
        text = sample.decode(page, errors="replace")
        odd_signs = len(re.findall("[^\0-\x7fА-яЁё«»—–№°\xa0]", text))
        # Read in the wrong one of Windows-1251 and KOI8-R, a word starts small and goes on in capitals.
        odd_case = len(re.findall("[а-я][А-Я]", text))
        small_words = "".join(re.findall("[а-я]{4,}", text))
        return sum(map(small_words.count, _COMMON_RUSSIAN)) - 3 * (odd_signs + odd_case)

    page = max(_CYRILLIC_PAGES, key=lambda page: likeness(page) + 4 * (page == "cp1251"))
    return page, _CYRILLIC_PAGES[page]
