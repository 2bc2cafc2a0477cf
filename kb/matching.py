"""Matching a few typed words against names and descriptions in either language."""

import re
from collections.abc import Iterable

from kb.names import words
from kb.text import Text

_ENDING = re.compile(r"(ами|ями|ого|его|ому|ыми|ими|[аеиоуыяю][йяеюхм]|о[вй]|[аеиоуыьяюй]|e?s)$")
_SHORTEST_STEM = 3
IN_DESCRIPTION, IN_NAME, EXACT = 1, 2, 3


def _words(text: str) -> list[str]:
    # Russian spells names both ways: Беннет and Беннетт.
    return [word.replace("тт", "т") for word in words(text)]


def _stem(word: str) -> str:
    stem = _ENDING.sub("", word)
    return stem if len(stem) >= _SHORTEST_STEM else word


def relevance(sought: str, names: Iterable[Text | str | None], more: Iterable[Text | str | None] = ()) -> int:
    """0 unless every sought word starts some word; higher for a match in the names, highest for all of one.

    >>> relevance("шарниры гука", [Text("Hooke joint", "Шарнир Гука")])
    3
    """
    stems = [_stem(word) for word in _words(sought)]
    in_names, in_more = _phrases(names), _phrases(more)
    if not stems:
        return 0
    if any(stems == [_stem(word) for word in phrase] for phrase in in_names):
        return EXACT
    for score, phrases in ((IN_NAME, in_names), (IN_DESCRIPTION, in_names + in_more)):
        if all(any(word.startswith(stem) for phrase in phrases for word in phrase) for stem in stems):
            return score
    return 0


def _phrases(texts: Iterable[Text | str | None]) -> list[list[str]]:
    return [
        _words(phrase)
        for text in texts
        if text is not None
        for phrase in ((text.en, text.ru) if isinstance(text, Text) else (text,))
    ]
