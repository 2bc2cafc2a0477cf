"""One search over pairs, mechanisms, chains and calculators, in either language."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Literal

from typing_extensions import TypedDict

from kb.api import atlas, calculators, pairs, stored, tools
from kb.errors import KbError, LimitError
from kb.matching import EXACT, IN_DESCRIPTION, relevance
from kb.text import Text, join, msg, plural, verbatim

MAX_SOUGHT = 200

Kind = Literal["complex", "pair", "mechanism", "chain", "calculator"]
KINDS: dict[Kind, Text] = {
    "complex": msg("complex"),
    "pair": msg("pair"),
    "mechanism": msg("mechanism"),
    "chain": msg("chain"),
    "calculator": msg("calculator"),
}


class Found(TypedDict):
    kind: Kind
    name: str
    title: Text
    summary: Text | None


Scored = Iterator[tuple[int, Found]]


def search(text: str) -> list[Found]:
    """Best first: a whole name, then words of a name, then words of a description."""
    if len(text) > MAX_SOUGHT:
        raise LimitError(msg("A search has at most {n} letters.", n=MAX_SOUGHT))
    scored = [
        hit for finder in (_pairs, _mechanisms, _chains, _calculators) for hit in finder(text) if hit[0]
    ]
    return [found for _, found in sorted(scored, key=lambda hit: -hit[0])]


def _pairs(text: str) -> Scored:
    named: list[str] = []
    with suppress(KbError):
        named += tools.show(text)["pairs"]
    with suppress(KbError):
        shown = pairs.show(text)
        named += [shown["code"]] if shown["kind"] == "pair" else shown["pairs"]
        if shown["kind"] == "complex":
            word = shown["complex"]
            yield EXACT, {"kind": "complex", "name": word, "title": verbatim(word), "summary": None}
    for pair in pairs.list_pairs(everything=True):
        code = pair["code"]
        score = (
            EXACT if code in named else relevance(text, [code, pair["slug"]], [pair["bodies"], pair["uses"]])
        )
        # The many rare extensions would bury the rest; they are found by their code.
        if pair["status"] == "retained" or pair["uses"] or named == [code]:
            title = join(": ", (code, pair["bodies"]))
            yield score, {"kind": "pair", "name": code, "title": title, "summary": pair["uses"]}


def _mechanisms(text: str) -> Scored:
    found = stored.list_mechanisms(text) if text.strip() else []
    for entry, name in zip(found, stored.names_to_type(found), strict=True):
        score = relevance(text, [entry["name"], entry["title"]]) or IN_DESCRIPTION
        yield (
            score,
            {"kind": "mechanism", "name": name, "title": entry["title"], "summary": entry["converts"]},
        )


def _chains(text: str) -> Scored:
    asked_for = None
    with suppress(KbError):
        asked_for = atlas.find_chain(text)[0].id
    for chain in atlas.list_chains():
        score = EXACT if chain["id"] == asked_for else relevance(text, [chain["name"]])
        links = plural("{n} link", "{n} links", chain["links"])
        summary = links + msg(", mobility ") + str(chain["dof"])
        title = chain["name"] or verbatim(chain["id"])
        yield score, {"kind": "chain", "name": chain["id"], "title": title, "summary": summary}


def _calculators(text: str) -> Scored:
    for entry in calculators.list_calculators():
        name, title = entry["name"], entry["title"]
        score = relevance(text, [name, title], [entry["answers"], entry["subject_title"]])
        yield score, {"kind": "calculator", "name": name, "title": title, "summary": entry["answers"]}
