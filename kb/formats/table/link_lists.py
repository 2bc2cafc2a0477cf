"""Links typed in one cell with hyphens or spaces between them, which their names may hold as well.

One cell cannot tell `crank-con-rod` from a hinge of three links, but the whole column can.

>>> parted(["frame-crank", "crank-con-rod", "con-rod-rocker"])["crank-con-rod"]
['crank', 'con-rod']
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations, pairwise

from kb.errors import quoted
from kb.formats.description import named_few
from kb.formats.table import cell_values, headings
from kb.text import Text, msg

_SIGNS = (re.compile(r"\s+"), re.compile(r"\s*[-+]+\s*"))
_MOST_GAPS = 5
"""In a cell whose every way of parting is tried."""

Parted = dict[str, list[str]]


def parted(cells: Sequence[str]) -> Parted:
    """The links of each cell that has no plainer sign between them."""
    texts = [cell for cell in cells if len(cell_values.names(cell, at_least=2)) == 1]
    usual = max(counts := [sum(bool(sign.search(_bare(text))) for text in texts) for sign in _SIGNS])
    readings = [_by(sign, texts) for sign, count in zip(_SIGNS, counts, strict=True) if count == usual]
    return min(readings, key=lambda reading: len({x for links in reading.values() for x in links}))


def notes(reading: Parted) -> Iterator[Text]:
    """Where a cell could have been parted otherwise."""
    joints = Counter(_seen(link) for links in reading.values() for link in links)
    if doubtful := [
        quoted(" | ".join(links))
        for links in reading.values()
        if any(_SIGNS[1].search(link) for link in links)
        or (len(links) > 2 and any(joints[_seen(link)] == 1 for link in links))
    ]:
        yield msg(
            "Links in one cell were parted so: {names}. If that is wrong, put commas between them.",
            names=named_few(doubtful),
        )


def _bare(text: str) -> str:
    return text[1:-1].strip() if text[0] + text[-1] in ("[]", "()") else text


@lru_cache(maxsize=256)
def _seen(name: str) -> str:
    return headings.as_seen(name)


def _by(usual: re.Pattern[str], texts: Sequence[str]) -> Parted:
    """Words make one name where they stand together in two cells: two joints seldom join the same links."""
    ways = [list(_ways(_bare(text), usual)) for text in texts]
    cells_with = Counter(name for own in ways for name in {_seen(x) for way in own for x in way})
    reading = {}
    for text, own in zip(texts, ways, strict=True):
        words = set(own[-1])
        likely = [way for way in own if all(x in words or cells_with[_seen(x)] > 1 for x in way)]
        reading[text] = min(likely, key=lambda way: (len(way), -min(cells_with[_seen(x)] for x in way)))
    return reading


def _ways(text: str, usual: re.Pattern[str]) -> Iterator[list[str]]:
    """Into two links or more; the last way parts it at every sign."""
    inner = (
        [x.span() for x in sign.finditer(text) if x.start() and x.end() < len(text)]
        for sign in (usual, *_SIGNS)
    )
    gaps = next(filter(None, inner), [])
    for count in range(1, len(gaps) + 1) if 0 < len(gaps) <= _MOST_GAPS else [len(gaps)]:
        for chosen in combinations(gaps, count):
            edges = [(0, 0), *chosen, (len(text), len(text))]
            yield [text[start:end].strip(" '\"«»") for (_, start), (end, _) in pairwise(edges)]
