"""The Russian of the source's messages: one gettext catalogue a package, in `ru/`.

The `.po` files are read as they are, so there is no compiled file to go stale. Importing Babel would take
longer than a query does; it keeps the files (`scripts/translations.py`) and checks this reader in the tests.
"""

import json
import os
import re
from functools import cache
from pathlib import Path

_FOLDER = Path(__file__).resolve().parent
_PACKAGE = _FOLDER.parent

Key = tuple[str | None, str]
"""A message's context and its English."""


def catalogue_of(source: str | Path) -> Path:
    """The catalogue of a file in a subpackage of `kb` or in `dashboards`; for any other file, `kb.po`.

    >>> catalogue_of(_PACKAGE / "model" / "joints" / "types.py").name, catalogue_of(_PACKAGE / "text.py").name
    ('model.po', 'kb.po')
    """
    for folder in Path(os.path.realpath(source)).parents:
        # In a wheel the dashboards are inside the package; in a checkout, beside it.
        if folder.parent == _PACKAGE or folder == _PACKAGE.parent / "dashboards":
            return _FOLDER / "ru" / f"{folder.name}.po"
    return _FOLDER / "ru" / "kb.po"


def translation(source: str, english: str, context: str | None = None, count: int | None = None) -> str:
    """The Russian of a message written in the file `source`; empty if it has none."""
    forms = _messages_of(source).get((context, english), ())
    form = 0 if count is None else plural_form(count)
    return forms[form] if form < len(forms) else ""


def plural_form(count: int) -> int:
    """0 for 1, 21, 31…; 1 for 2 to 4, 22 to 24…; 2 for the rest."""
    last, last_two = abs(count) % 10, abs(count) % 100
    return 2 if 11 <= last_two <= 14 else 0 if last == 1 else 1 if 2 <= last <= 4 else 2


@cache
def _messages_of(source: str) -> dict[Key, list[str]]:
    return read(catalogue_of(source))


@cache
def read(catalogue: Path) -> dict[Key, list[str]]:
    """Each message's Russian forms. As in gettext, fuzzy and obsolete entries do not count."""
    if not catalogue.exists():
        return {}
    text = re.sub(r'"[ \t]*\n"', "", catalogue.read_text(encoding="utf-8"))
    messages = {}
    for entry in text.split("\n\n"):
        fields = {
            keyword: json.loads(string, strict=False) if "\\" in string else string[1:-1]
            for keyword, string in re.findall(r'(?m)^(msg\S+) +(".*")', entry)
        }
        if fields.get("msgid") and not re.search(r"(?m)^#,.*\bfuzzy", entry):
            forms = [string for keyword, string in fields.items() if keyword.startswith("msgstr")]
            messages[fields.get("msgctxt"), fields["msgid"]] = forms
    return messages
