"""Russian for the usual English names of links."""

import re
from functools import cache

from kb.resources import read_seed
from kb.text import Text


@cache
def _glossary() -> dict[str, str]:
    return read_seed("link_names.toml")


def explained(link: str) -> Text:
    """The name stays, since tables, plots and files know the link by it.

    >>> explained("crank2").ru, explained("Schwinge").ru
    ('кривошип (crank2)', 'Schwinge')
    """
    russian = _glossary().get(re.sub(r"[-_ ]?\d+[a-z]?$", "", link.lower()))
    return Text(link, f"{russian} ({link})" if russian else link)
