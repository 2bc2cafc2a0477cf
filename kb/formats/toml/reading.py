"""Reading TOML, with its faults put into plain words."""

import re
import tomllib
from typing import Any

from kb.errors import KbError, LimitError, quoted
from kb.formats import limits
from kb.formats.description import TABLES, line_place, named
from kb.formats.registry import Source
from kb.model.mechanism import MAX_JOINTS, Mechanism
from kb.text import msg, verbatim

_STRINGS_AND_COMMENTS = re.compile(
    r'"""(?:[^\\]|\\.)*?(?:"""|\\?\Z)|\'\'\'.*?(?:\'\'\'|\Z)|"(?:[^"\\\n]|\\[^\n])*+"?|\'[^\'\n]*\'?|#[^\n]*',
    re.S,
)
_LONG_DOTTED_KEY = re.compile(rf"(?:\.[^.,=\n]*+){{{limits.MAX_NESTING}}}")
_GIVEN_TWICE = msg("a name is given twice")
_ONE_LINE = msg("a { … } table stands on one line, with commas between its keys and none after the last")
_UNCLOSED_TEXT = msg("a quotation mark is not closed")
_CAUSES = {
    "Cannot overwrite": _GIVEN_TWICE,
    "Cannot declare": _GIVEN_TWICE,
    "Cannot mutate": _GIVEN_TWICE,
    "Duplicate inline": _GIVEN_TWICE,
    "Unclosed inline table": _ONE_LINE,
    "Unclosed array": msg("a list lacks a comma or its ]"),
    "Unterminated string": _UNCLOSED_TEXT,
    "Illegal character '\\n'": _UNCLOSED_TEXT,
    "Invalid value": msg('a value is expected: a number, true, false, a list, or text in straight "quotes"'),
    "Expected '='": msg("expected name = value"),
    "Expected newline": msg("something follows the value; decimals take a point"),
    "Invalid initial character": _ONE_LINE,
}
_BARE_FOREIGN_KEY = re.compile(r"^([ \t]*)([\w-]++)(?=[ \t]*=)", re.M)


def read(source: Source) -> Mechanism:
    return named(parse(source.text), source.name)


def parse(text: str) -> dict[str, Any]:
    code = _STRINGS_AND_COMMENTS.sub("s", text)
    limits.check_brackets(code)
    if code.count("{") > len(TABLES) * MAX_JOINTS:  # Told now, since parsing so many takes seconds.
        raise LimitError(msg("a table has at most {n} entries.", n=MAX_JOINTS))
    if _LONG_DOTTED_KEY.search(code):
        raise limits.too_deep(limits.MAX_NESTING)
    try:
        return tomllib.loads(_as_meant(text))
    except ValueError as error:
        raise _explained(str(error), text) from None


def _as_meant(text: str) -> str:
    """TOML wants Russian names in quotes and no no-break spaces, and people know neither."""
    if text.isascii():
        return text

    def mended(code: str, starts_line: bool) -> str:
        spaced = ("" if starts_line else "\0") + code.replace("\xa0", " ").replace("−", "-")
        return _BARE_FOREIGN_KEY.sub(r'\1"\2"', spaced).removeprefix("\0")

    pieces, position = [], 0
    for kept in _STRINGS_AND_COMMENTS.finditer(text):
        pieces += [mended(text[position : kept.start()], position == 0), kept[0]]
        position = kept.end()
    return "".join([*pieces, mended(text[position:], position == 0)])


def _explained(message: str, text: str) -> KbError:
    cause = next(
        (cause for start, cause in _CAUSES.items() if message.startswith(start)),
        msg("this is not valid TOML"),
    )
    lines = text.rstrip().split("\n")
    found = re.search(r"\(at line (\d+), column \d+\)$", message)
    if not found and not message.endswith("end of document)"):
        return KbError(msg("a number is too long."))
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line = quoted(lines[number - 1].strip())
    return KbError(verbatim("{cause}: {line}").format(cause=cause, line=line)).within(line_place(number))
