"""Typer's own words, its complaints and the frame of its help, said in both languages."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Any

import typer

from kb.errors import did_you_mean, quoted
from kb.text import Text, msg

_FRAME_OF_HELP = (
    msg("Usage:"),
    msg("Options:"),
    msg("Arguments:"),
    msg("Commands:"),
    msg("[OPTIONS]"),
    msg("COMMAND [ARGS]"),
    msg("required]"),
    msg("Show this message and exit."),
)


@contextmanager
def help_in_russian() -> Iterator[None]:
    """Typer has no catalogue of translations, so its fixed phrases are replaced in what it prints."""
    with redirect_stdout(io.StringIO()) as printed:
        yield
    text = printed.getvalue()
    for phrase in _FRAME_OF_HELP:
        text = re.sub(r"\s+".join(map(re.escape, phrase.en.split())), phrase.ru, text)
    print(text, end="")


def usage_error(error: typer.TyperException) -> Text:
    context = getattr(error, "ctx", None)
    see = msg(" See {command} --help.")
    return _cause(error) + see.format(command=context.command_path if context else "kb")


def _cause(error: typer.TyperException) -> Text:
    # Typer exports only BadParameter of its error classes, so the others are told by name.
    kind = type(error).__name__
    parameter = getattr(error, "param", None)
    option = getattr(error, "option_name", "")
    english = " ".join(error.format_message().split()).rstrip(".") + "."
    if kind == "NoSuchOption":
        return msg(
            "There is no option {name}.{hint}",
            name=quoted(option),
            hint=did_you_mean(option, getattr(error, "possibilities", None) or ()),
        )
    if kind == "MissingParameter" and parameter:
        return msg("Missing {name}.", name=parameter.get_error_hint())
    if parameter:
        return _invalid(parameter, error.message)
    if option:
        return msg("The option {name} lacks its value, or has one that it does not take.", name=option)
    if extra := re.search(r"extra argument\S* \((.*)\)", english):
        return msg("Got extra arguments: {words}.", words=extra[1])
    if english.startswith("Missing"):
        return msg("Missing command.")
    return msg("There is no such command.")


def _invalid(parameter: Any, complaint: str) -> Text:
    name, (_, is_choice, choices) = parameter.get_error_hint(), complaint.rpartition(" is not one of ")
    if is_choice:
        wanted = msg("one of {choices}", choices=choices.replace("'", "").rstrip("."))
    elif parameter.max is not None:
        wanted = msg("a whole number from {low} to {high}", low=parameter.min, high=parameter.max)
    elif parameter.min is not None:
        wanted = msg("a whole number, at least {low}", low=parameter.min)
    elif "integer" in complaint:
        wanted = msg("a whole number")
    elif "valid number" in complaint:
        wanted = msg("a number")
    else:
        return msg("Invalid value for {name}.", name=name)
    return msg("Invalid value for {name}: give {wanted}.", name=name, wanted=wanted)
