"""Where the knowledge base differs from a source: both versions, and the reason."""

from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

from kb.api.errata import Subject
from kb.text import msg

from ..language import t
from ..navigation import anchor
from . import cards

_SIDES = {
    "printed": (msg("In the source"), "#e5484d"),
    "ours": (msg("Here"), "#12a66f"),
}


def show(errata: Iterable[Mapping[str, Any]]) -> None:
    cards.grid(map(_card, errata), "22rem")


def _card(erratum: Mapping[str, Any]) -> str:
    sides = "".join(
        f"<div>{cards.chip(*side)} {escape(t(erratum[key]))}</div>" for key, side in _SIDES.items()
    )
    links = " · ".join(map(_link, erratum.get("concerns", ())))
    words = f"{sides}<small>{escape(t(erratum['reason']))}</small><div>{links}</div>"
    return f'<div class="kb-card"><div class="kb-words">{words}</div></div>'


def _link(subject: Subject) -> str:
    name = subject["name"]
    match subject["kind"]:
        case "pair":
            return anchor("pair", name, code=name)
        case "complex":
            return anchor("find", name, complex=name)
        case "calculator":
            return anchor("calculator", msg("Open the calculator"), name=name, tab="source")
        case kind:
            return anchor("classification", name, tab=f"{kind}s")
