"""Pairs as cards with pictures; each is a link to the pair's page."""

from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

from kb.api.pairs.shapes import CLASSES, CONTACTS, STATUSES
from kb.drawing.pair_picture import picture_uri
from kb.drawing.pair_scene import AXIS_COLOURS
from kb.text import Text, msg, verbatim

from ..language import t
from . import cards

_SMALL_PICTURE = 300


def capitalised(words: Text) -> str:
    phrase: str = t(words)
    return phrase[:1].upper() + phrase[1:]


def picture_of(code: str, small: bool = False) -> str:
    return picture_uri(code, _SMALL_PICTURE) if small else picture_uri(code)


def _words(pair: Mapping[str, Any], small: bool) -> str:
    chips = [cards.chip(name, AXIS_COLOURS[name[1]]) for name in pair["freedoms"]]
    if pair["status"] != "retained":
        why = verbatim(": ") + pair["reason"] if pair["reason"] and not small else ""
        chips.append(cards.chip(STATUSES[pair["status"]] + why))
    if pair.get("match") == "listed":
        chips.append(cards.chip(msg("only listed here")))
    if small:
        return cards.words(pair["code"], f'<div class="tight">{"".join(chips)}</div>', pair["complex"])
    facts = msg(
        "class {number} · contact: {contact}",
        number=CLASSES[pair["class"]],
        contact=CONTACTS[pair["contact"]],
    )
    body = f"<div>{''.join(chips)}</div><div>{escape(capitalised(pair['bodies']))}</div>"
    if pair["uses"]:
        body += f"<small>{escape(capitalised(pair['uses']))}</small>"
    return cards.words(pair["code"], body, facts)


def _card(pair: Mapping[str, Any], small: bool) -> str:
    picture = cards.picture(picture_of(pair["code"], small), capitalised(pair["bodies"]))
    return cards.linked(picture + _words(pair, small), "pair", code=pair["code"])


def show(pairs: Iterable[Mapping[str, Any]], small: bool = False) -> None:
    """Pairs as `kb.api.pairs` gives them."""
    cards.grid((_card(pair, small) for pair in pairs), "9rem" if small else "15rem")
