"""Reading JSON, in the shape of the mechanism file."""

import json
import re
from collections import Counter
from typing import Any

from kb.errors import KbError, given_twice, quoted
from kb.formats import limits
from kb.formats.description import line_place, named
from kb.formats.registry import Source
from kb.model.mechanism import Mechanism
from kb.text import msg

_STRINGS = re.compile(r'"(?:[^"\\]|\\.)*+"?', re.S)
_SURROGATE = re.compile(r"\\ud[89a-f]|[\ud800-\udfff]", re.I)


def read(source: Source) -> Mechanism:
    return named(parse(source.text), source.name)


def parse(text: str) -> Any:
    limits.check_brackets(_STRINGS.sub("", text))
    try:
        value = json.loads(text, object_pairs_hook=_without_repeats)
        if _SURROGATE.search(text):
            json.dumps(value, ensure_ascii=False).encode()
        return value
    except KbError:
        raise
    except UnicodeError:
        raise KbError(msg("a \\u escape gives half of a letter.")) from None
    except json.JSONDecodeError as error:
        raise KbError(
            msg(
                "this is not valid JSON at column {column}; check the commas, brackets and quotes near "
                "{near}",
                column=error.colno,
                near=quoted(" ".join(text[max(error.pos - 25, 0) : error.pos + 25].split())),
            )
        ).within(line_place(error.lineno)) from None
    except ValueError:
        raise KbError(msg("a number is too long.")) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A plain reader keeps the last of two joints of one name, and the first is lost."""
    table = dict(pairs)
    if len(table) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise given_twice(key)
    return table
