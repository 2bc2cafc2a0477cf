"""Russian for the usual English names of links. A `mechanism` of the catalogue may have words of its own."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import cache

from kb.errors import quoted
from kb.resources import read_seed
from kb.text import Text, join

_NUMBERED = re.compile(r"(.*?)(?:[-_ ]?(\d+[a-z]?))?", re.S)


@cache
def _glossary() -> dict[str, str]:
    return read_seed("link_names.toml")


def _russian(link: str, mechanism: str) -> tuple[str | None, str | None]:
    """Its word, if the glossary has one, and the number that ends the name."""
    word, number = _NUMBERED.fullmatch(link.lower()).groups()  # type: ignore[union-attr]
    return _glossary().get(f"{mechanism}/{word}") or _glossary().get(word), number


def explained(link: str, mechanism: str = "") -> Text:
    """The name stays beside its Russian, for a legend: files and columns know the link by it.

    >>> explained("crank2").ru, explained("Schwinge").ru
    ('кривошип (crank2)', 'Schwinge')
    """
    russian, _ = _russian(link, mechanism)
    return Text(link, f"{russian} ({link})" if russian else link)


def quoted_link(link: str, mechanism: str = "") -> Text:
    """In a sentence. The quotation marks let the Russian word stay in the nominative.

    >>> quoted_link("rod", "crank-shaper")
    Text(en="'rod'", ru='«серьга» (rod)')
    """
    russian, _ = _russian(link, mechanism)
    return Text(quoted(link).en, f"«{russian}» ({link})") if russian else quoted(link)


def listed_links(links: Iterable[str], mechanism: str = "") -> Text:
    """Links as a message names them.

    >>> listed_links(["rod", "ram"], "crank-shaper").ru
    '«серьга» (rod), «ползун» (ram)'
    """
    return join(", ", (quoted_link(link, mechanism) for link in links))


def link_titles(links: Iterable[str], mechanism: str = "") -> dict[str, Text]:
    """What to call each link of one mechanism. Two that would get one Russian name keep their own beside it.

    >>> [title.ru for title in link_titles(["crank2", "Schwinge", "frame", "стойка"]).values()]
    ['кривошип 2', 'Schwinge', 'стойка (frame)', 'стойка']
    """
    short = {}
    for link in links:
        word, number = _russian(link, mechanism)
        short[link] = " ".join(filter(None, (word, number))) if word else link
    counts = Counter(short.values())
    return {
        link: Text(link, name) if counts[name] == 1 else explained(link, mechanism)
        for link, name in short.items()
    }
