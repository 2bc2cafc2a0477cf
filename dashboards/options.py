"""Widgets for an operation's options. The label and the help are the option's, and its name is in the URL."""

from collections.abc import Mapping, Sequence
from typing import Any

from kb.api.operation import Option
from kb.text import Text

from . import state
from .language import plain, t


def _described(option: Option, settings: dict[str, Any]) -> dict[str, Any]:
    """`name` among the settings is for an address that spells the option otherwise."""
    return {
        "name": option.name,
        "label": t(option.label),
        "help": option.help and plain(option.help),
    } | settings


def text(option: Option, default: str = "", **settings: Any) -> str:
    return state.text(default=default, **_described(option, settings))


def flag(option: Option, **settings: Any) -> bool:
    return state.flag(default=option.default, **_described(option, settings))


def choice(
    option: Option, offered: Mapping[str, Text | str], default: str | None = None, **settings: Any
) -> str:
    return state.choice(choices=offered, default=default, **_described(option, settings))


def choices(
    option: Option, offered: Mapping[str, Text | str], default: Sequence[str] = (), **settings: Any
) -> list[str]:
    return state.choices(offered=offered, default=default, **_described(option, settings))
