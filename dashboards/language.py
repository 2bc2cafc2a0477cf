"""The visitor's language, and text made safe to show."""

import os
import re
from typing import Any

import streamlit as st

from kb.text import LANGUAGES, Text, localize

_MARKDOWN_SIGN = re.compile(r"([!-/:-@\[-`{-~])")
# Even in escaped text, Streamlit makes links of addresses, arrows of "->" and pictures of its own names.
_BREAKING_POINTS = re.compile(
    r"(?<=www)(?=\.)|(?<=:)(?=//|material[/_]|streamlit:)|(?<=@)(?=[\w-]*[a-z][\w-]*\.\w)"
    r"|(?<!\S)(?=(?:<->|->|<-|--|[<>~]=)(?!\S))",
    re.IGNORECASE,
)
_WORD_JOINER = "\u2060"


def language() -> str:
    """The URL's, else the one this visitor had before, else the one the dashboard was started in."""
    if (asked := st.query_params.get("lang")) in LANGUAGES:
        return str(asked)
    for choice in (st.session_state.get("language"), os.environ.get("KB_LANG")):
        if choice in LANGUAGES:
            return str(choice)
    return "en"


def t(words: Any) -> Any:
    """A `Text`, or data that holds some, in the visitor's language."""
    return localize(words, language())


def plain(text: Text | str) -> str:
    """For labels, captions, alerts and all else that Streamlit reads as Markdown: shown as it is."""
    return _MARKDOWN_SIGN.sub(r"\\\1", _BREAKING_POINTS.sub(_WORD_JOINER, t(text)))
