"""Links to the calculators of a pair or a mechanism, which open them with its values filled in."""

from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

import streamlit as st

from kb.api import calculators
from kb.api.calculators.entries import typed
from kb.text import msg

from ..language import t
from . import cards


def _card(entry: Mapping[str, Any]) -> str:
    inputs = entry.get("inputs", {})
    filled = {key: typed(value) for key, value in inputs.items()} | ({"example": 1} if inputs else {})
    body = f"<small>{escape(t(entry['answers']))}</small>"
    if not entry["has_calculation"]:
        body += f"<div>{cards.chip(t(msg('A record: no calculation')))}</div>"
    return cards.linked(cards.words(entry["title"], body), "calculator", name=entry["name"], **filled)


def show_cards(entries: Iterable[Mapping[str, Any]]) -> None:
    cards.grid(map(_card, entries), "17rem")


def links(*, pair: str | None = None, mechanism: str | None = None) -> None:
    """With its own heading; nothing if there are none."""
    if found := calculators.linked_to(pair=pair, mechanism=mechanism):
        st.subheader(t(msg("Calculators")), anchor=False)
        show_cards(found)
