"""Stored mechanisms as cards with their schemes; each is a link to the mechanism's page."""

from collections.abc import Iterable
from functools import cache
from html import escape

import streamlit as st

from kb.api import stored
from kb.api.stored import MechanismSummary
from kb.drawing.scheme import scheme_of
from kb.drawing.scheme_svg import to_svg
from kb.model.mechanism import Mechanism
from kb.text import msg, plural

from ..language import t
from . import cards
from .scheme import image

_MAX_THUMBNAIL_JOINTS = 300


def show(entries: Iterable[MechanismSummary]) -> None:
    cards.grid(map(_card, entries), "min(14rem, 44%)")


def _card(entry: MechanismSummary) -> str:
    facts = [t(plural("{n} link", "{n} links", entry["links"]))]
    if entry["mobility"] is not None:
        facts.append(t(msg("mobility {mobility}", mobility=entry["mobility"])))
    if entry["origin"] == "user":
        facts.append(t(msg("yours: {name}", name=entry["name"])))
    picture = image(thumbnail(entry), "") if entry["joints"] <= _MAX_THUMBNAIL_JOINTS else ""
    words = cards.words(entry["title"], f"<small>{escape(' · '.join(facts))}</small>")
    return cards.linked(picture + words, "mechanism", name=entry["key"])


def thumbnail(entry: MechanismSummary) -> str:
    """The catalogue's never change while the dashboard runs; a user's may, so it is known by its content."""
    if entry["origin"] == "catalogue":
        return _of_catalogue(entry["key"])
    mechanism = stored.load_stored(entry["key"])
    return _of_user(mechanism.model_dump_json(), mechanism)


@cache
def _of_catalogue(key: str) -> str:
    return _drawn(stored.load_stored(key))


@st.cache_data(max_entries=500, show_spinner=False)
def _of_user(description: str, _mechanism: Mechanism) -> str:
    return _drawn(_mechanism)


def _drawn(mechanism: Mechanism) -> str:
    return to_svg(scheme_of(mechanism), 300, 200, labels=False)
