"""Matching a few typed words against names and descriptions in either language."""

import re
from collections.abc import Iterable
from functools import lru_cache

from kb.names import caseless, words
from kb.text import Text

_ENDING = re.compile(r"(ами|ями|ого|его|ому|ыми|ими|[аеиоуыяю][йяеюхм]|о[вй]|[аеиоуыьяюй]|e?s)$")
_SHORTEST_STEM = 3
IN_DESCRIPTION, IN_NAME, EXACT = 1, 2, 3


def _words(text: str) -> list[str]:
    return [word.replace("тт", "т") for word in words(text)]


def _folded(text: str) -> str:
    # Russian spells names both ways: Беннет and Беннетт.
    return caseless(text).replace("тт", "т")


def _stem(word: str) -> str:
    stem = _ENDING.sub("", word)
    return stem if len(stem) >= _SHORTEST_STEM else word


def relevance(sought: str, names: Iterable[Text | str | None], more: Iterable[Text | str | None] = ()) -> int:
    """0 unless every sought word starts some word; higher for a match in the names, highest for all of one.

    >>> relevance("шарниры гука", [Text("Hooke joint", "Шарнир Гука")])
    3
    """
    stems, starts = _sought(sought)
    titles = _phrases(names)
    in_names = _folded("\n".join(titles))
    missing = [start for start in starts if not start.search(in_names)]
    if missing:
        in_more = _folded("\n".join(_phrases(more)))
        return IN_DESCRIPTION if all(start.search(in_more) for start in missing) else 0
    if not stems:
        return 0
    alike = (found for found in map(_words, titles) if len(found) == len(stems))
    return EXACT if any(stems == list(map(_stem, found)) for found in alike) else IN_NAME


@lru_cache(maxsize=64)
def _sought(text: str) -> tuple[list[str], list[re.Pattern[str]]]:
    """The stems, and what finds each at the start of a word: thousands of texts need not be split up."""
    stems = [_stem(word) for word in _words(text)]
    # The stem comes first and the look behind it second, which lets the search skip ahead.
    return stems, [re.compile(rf"{stem}(?<![^\W_]{stem})") for stem in map(re.escape, stems)]


def _phrases(texts: Iterable[Text | str | None]) -> list[str]:
    phrases: dict[str, None] = {}
    for text in texts:
        if isinstance(text, Text):
            phrases[text.en] = phrases[text.ru] = None
        elif text is not None:
            phrases[text] = None
    return list(phrases)
