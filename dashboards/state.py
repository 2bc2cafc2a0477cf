"""Widgets whose value lives in the URL, so that every view can be shared as a link."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st

from kb.text import Text

from .language import language, t


def in_url(name: str, value: Any, write: Callable[[Any], str] = str) -> dict[str, Any]:
    """Arguments that make any widget show `value`, read from the URL, and write its changes there."""
    key = f"url:{name}"
    st.session_state[key] = value

    def store() -> None:
        changed = st.session_state[key]
        st.query_params[name] = "" if changed is None else write(changed)

    return {"key": key, "on_change": store}


def text(name: str, label: str, default: str = "", **options: Any) -> str:
    return st.text_input(label, **in_url(name, st.query_params.get(name, default)), **options) or ""


def choice(
    name: str,
    label: str,
    choices: Mapping[str, Text | str],
    default: str | None = None,
    widget: Callable[..., Any] = st.selectbox,
    **options: Any,
) -> str:
    """One key of `choices`; the first unless there is a default. `widget` may be a radio or pills too."""
    fallback = next(iter(choices)) if default is None else default
    asked = st.query_params.get(name, fallback)
    bound = in_url(name, asked if asked in choices else fallback)
    if widget in (st.pills, st.segmented_control):  # A second click must not take the choice back.
        options["required"] = True
    return widget(label, list(choices), format_func=t(choices).get, **bound, **options) or fallback


def choices(
    name: str,
    label: str,
    offered: Mapping[str, Text | str],
    default: Sequence[str] = (),
    widget: Callable[..., Any] = st.multiselect,
    **options: Any,
) -> list[str]:
    """Some keys of `offered`. For pills, pass `widget=st.pills, selection_mode="multi"`."""
    asked = st.query_params[name].split(",") if name in st.query_params else default
    bound = in_url(name, [key for key in dict.fromkeys(asked) if key in offered], ",".join)
    return list(widget(label, list(offered), format_func=t(offered).get, **bound, **options))


def number(
    name: str,
    label: str,
    default: float,
    low: float,
    high: float,
    widget: Callable[..., Any] = st.slider,
    **options: Any,
) -> Any:
    """A number of the default's type. One in the URL that is out of range gives the default."""
    try:
        asked = type(default)(st.query_params.get(name, default))
    except ValueError:
        asked = default
    bound = in_url(name, asked if low <= asked <= high else default)
    return widget(label, min_value=low, max_value=high, **bound, **options)


def slider_format(decimals: int) -> str:
    """A slider gets a decimal comma only from the browser's locale, which shows three decimals at most."""
    return "localized" if language() == "ru" and 0 < decimals <= 3 else f"%.{max(decimals, 0)}f"


def flag(name: str, label: str, default: bool = False, **options: Any) -> bool:
    asked = st.query_params.get(name, str(int(default))) == "1"
    return st.toggle(label, **in_url(name, asked, lambda on: str(int(on))), **options)
