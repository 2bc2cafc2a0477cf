"""The 3-D view of a pair, with a slider for each freedom."""

from pathlib import Path

import streamlit as st

from kb.api.pairs.shapes import CONTACTS
from kb.drawing import pair_scene
from kb.drawing.pair_model import model
from kb.drawing.pair_picture import picture_uri
from kb.pairs.catalogue import find_pair
from kb.pairs.complexes import in_words
from kb.text import msg

from ..language import t

_FIGURES = Path(pair_scene.__file__).parent
_CODE = {kind: (_FIGURES / f"pair_viewer.{kind}").read_text(encoding="utf-8") for kind in ("js", "css")}


def show(code: str) -> None:
    pair = find_pair(code)
    first, second = pair.bodies
    words = {
        **{name: in_words([name]) for name in pair.freedoms},
        "description": pair.description,
        "legend": [
            (pair_scene.FIRST_COLOUR, first.name),
            (pair_scene.SECOND_COLOUR, second.name),
            (pair_scene.CONTACT_COLOUR, msg("contact: ") + CONTACTS[pair.contact]),
        ],
        "play": msg("Play"),
        "reset": msg("Reset"),
        "hint": msg("Drag to look around. Every motion keeps the contact."),
        "noWebgl": msg("This browser has no WebGL 2, so the picture is still."),
    }
    viewer = st.components.v2.component("kb_pair_viewer", js=_CODE["js"], css=_CODE["css"])
    viewer(data={"model": model(pair), "words": t(words), "still": picture_uri(code)}, key="pair_viewer")
