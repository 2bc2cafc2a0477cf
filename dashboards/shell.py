"""What surrounds every page: the menu, the language and the search box."""

from functools import cache
from pathlib import Path

import streamlit as st

from kb.text import LANGUAGES, msg, msg_in

from . import state, warming
from .language import language, t
from .messages import errors_shown
from .navigation import VIEWS, go_to, name_tab, page


@cache
def _look(name: str) -> str:
    return (Path(__file__).parent / "look" / name).read_text(encoding="utf-8")


def main() -> None:
    with warming.paused():
        _main()


def _main() -> None:
    st.session_state["language"] = language()
    # Without an icon of its own, a tab would fetch the menu's icon from the internet.
    st.set_page_config(page_icon=_look("icon.svg"), layout="wide")
    st.logo(_look("icon.svg"), size="large")
    menu: dict[str, list] = {}
    for name, view in VIEWS.items():
        menu.setdefault(t(view.group), []).append(page(name))
    current = st.navigation(menu, expanded=True)
    name_tab(current.title)
    # Whoever is given this address sees it in this language.
    if st.query_params.get("lang") != language():
        st.query_params["lang"] = language()
    with (unseen := st.container(key="unseen")):
        _dress()
    with st.sidebar:
        _search_box()
        state.choice(
            "lang",
            " / ".join(map(msg("Language"), LANGUAGES)),
            {lang: msg_in("the name of this language in itself", "English")(lang) for lang in LANGUAGES},
            language(),
            st.segmented_control,
            label_visibility="collapsed",
        )
    with errors_shown():
        current.run()
    # Whoever drives the browser can tell by this that the page has answered.
    st.session_state["runs"] = st.session_state.get("runs", 0) + 1
    unseen.html(f'<i id="runs">{st.session_state["runs"]}</i>')


def _dress() -> None:
    product = t(msg("Pairs and mechanisms"))
    st.html(f"<style>{_look('page.css')} .stApp {{--product: '{product}'}}</style>")
    st.html(
        f"<script>document.documentElement.lang = '{language()}';\n{_look('links.js')}</script>",
        unsafe_allow_javascript=True,
    )


def _search_box() -> None:
    def submit() -> None:
        st.session_state["sought"], st.session_state["search_box"] = st.session_state["search_box"], ""

    st.text_input(
        t(msg("Search")),
        key="search_box",
        on_change=submit,
        placeholder=t(msg("Search everything")),
        icon=":material/search:",
        label_visibility="collapsed",
    )
    if sought := st.session_state.pop("sought", "").strip():
        go_to("search", q=sought)
