"""The pages, and links between them."""

from dataclasses import dataclass
from html import escape
from importlib import import_module
from typing import Any, NoReturn
from urllib.parse import urlencode

import streamlit as st

from kb.text import Text, msg

from .language import language, plain, t

_PAIRS = msg("Pairs")
_MECHANISMS = msg("Mechanisms")
_REFERENCE = msg("Reference")


@dataclass(frozen=True)
class View:
    title: Text
    icon: str
    group: Text
    in_menu: bool = True


# A key is both the page's address and its module in `views/`.
VIEWS = {
    "find": View(msg("Find a pair"), "join_inner", _PAIRS),
    "classification": View(msg("Classification"), "grid_on", _PAIRS),
    "pair": View(msg("A pair in 3-D"), "deployed_code", _PAIRS),
    "selection": View(msg("Select for a load"), "tune", _PAIRS),
    "catalogue": View(msg("Catalogue"), "precision_manufacturing", _MECHANISMS),
    "mechanism": View(msg("Mechanism"), "settings", _MECHANISMS, in_menu=False),
    "workbench": View(msg("Workbench"), "construction", _MECHANISMS),
    "atlas": View(msg("Atlas of chains"), "hub", _MECHANISMS),
    "chain": View(msg("Chain"), "hub", _MECHANISMS, in_menu=False),
    "structures": View(msg("Find a structure"), "schema", _MECHANISMS),
    "calculators": View(msg("Calculators"), "calculate", _REFERENCE),
    "calculator": View(msg("Calculator"), "calculate", _REFERENCE, in_menu=False),
    "sources": View(msg("Sources and errata"), "menu_book", _REFERENCE),
    "search": View(msg("Search"), "search", _REFERENCE, in_menu=False),
}
HOME = "find"


def page(name: str) -> Any:
    view = VIEWS[name]
    return st.Page(
        lambda: import_module(f".views.{name}", __package__).show(),
        title=t(view.title),
        icon=f":material/{view.icon}:",
        url_path=name,
        default=name == HOME,
        visibility="visible" if view.in_menu else "hidden",
    )


def name_tab(title: Text | str) -> None:
    """For the browser's tab, history and bookmarks."""
    st.set_page_config(page_title=f"{t(title)} · kb")


def heading(title: Text | str) -> None:
    """The title of a page about one thing, which names the browser's tab too."""
    name_tab(title)
    st.title(plain(title), anchor=False)


def _query(state: dict[str, Any]) -> dict[str, str]:
    return {key: str(value) for key, value in state.items() if value is not None} | {"lang": language()}


def link(view: str, label: Text | str, /, **state: Any) -> None:
    """A link to a page with the given state in its URL."""
    st.page_link(page(view), label=plain(label), query_params=_query(state))


def go_to(view: str, /, **state: Any) -> NoReturn:
    st.switch_page(page(view), query_params=_query(state))


def href(view: str, /, **state: Any) -> str:
    """The address of a page, for links inside HTML or Markdown."""
    return f"./{'' if view == HOME else view}?{urlencode(_query(state))}"


def anchor(view: str, label: Text | str, /, **state: Any) -> str:
    """A link as HTML."""
    return f'<a href="{escape(href(view, **state))}">{escape(t(label))}</a>'
