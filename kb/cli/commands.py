"""A declared command as Typer takes it."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from kb.api.operation import FORMAT, LANGUAGE, MECHANISM, READING, Command, Operation, Option
from kb.cli.language import language, say
from kb.cli.output import emit
from kb.cli.units import with_units_joined
from kb.text import msg

Handler = Callable[..., None]
"""Takes the value of each option by its name, and prints the answer."""
HELP = Option(
    "help",
    bool,
    msg("Show this, or the help of what is named"),
    default=False,
    flags=("--help", "-h"),
)
"""For a command that answers `--help` itself."""


class HelpWantedError(Exception):
    """Such a command leaves the help to Typer after all."""


def parser_of(command: Command) -> type[TyperCommand]:
    class Parser(TyperCommand):
        def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
            return super().parse_args(ctx, with_units_joined(command, args))

    return Parser


def answer(operation: Operation, given: Mapping[str, Any]) -> None:
    """Every operation is printed in a format and a language; some also ask which."""
    values = {**given, FORMAT.name: given.get(FORMAT.name) or FORMAT.usual, LANGUAGE.name: language.get()}
    asked = {option.name: values.get(option.name) for option in operation.options}
    emit(operation(**asked), values[FORMAT.name])


def operation_callback(operation: Operation) -> Handler:
    options = [*operation.offered("cli"), FORMAT]
    if MECHANISM not in options:
        return _with_signature(options, lambda values: answer(operation, values))

    def with_file_read(values: Mapping[str, Any]) -> None:
        from kb.api.loading import load

        mechanism = load(values[MECHANISM.name], **{option.name: values[option.name] for option in READING})
        answer(operation, {**values, MECHANISM.name: mechanism})

    return _with_signature([*options, *READING], with_file_read)


def callback(command: Command, handler: Handler) -> Handler:
    """For a command that prints in a way of its own."""
    options = command.offered("cli")

    def handle(values: Mapping[str, Any]) -> None:
        checked = command.checked(values)
        handler(**{option.name: checked[option.name] for option in options})

    return _with_signature(options, handle)


def _with_signature(options: Sequence[Option], handle: Callable[[Mapping[str, Any]], None]) -> Handler:
    def run(context: typer.Context, **typed: Any) -> None:
        try:
            handle({option.name: _value(option, typed[option.name]) for option in options})
        except HelpWantedError:
            print(context.get_help())

    context = inspect.Parameter("context", inspect.Parameter.KEYWORD_ONLY, annotation=typer.Context)
    parameters = [context, *map(_parameter, options)]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def _value(option: Option, typed: Any) -> Any:
    if isinstance(typed, StrEnum):
        return typed.value
    return " ".join(typed) if typed and option.words else typed


def _enumeration(option: Option) -> Any:
    return StrEnum(option.name, list(option.choices))


def _parameter(option: Option) -> inspect.Parameter:
    kind: Any = option.type if option.type in (bool, int, float, Path) else str
    if option.choices:
        kind = _enumeration(option)
    if option.many or option.words:
        kind = list[kind]
    usual = option.usual
    settings: dict[str, Any] = {"help": say(option.meaning), "show_default": False, "case_sensitive": False}
    if usual not in (None, ()) and option.type is not bool:
        settings["help"] += " " + say(msg("By default {value}.", value=str(usual)))
    settings |= {"metavar": option.metavar, "min": option.low, "max": option.high}
    declared = (
        typer.Argument(**settings) if option.positional else typer.Option(*option.all_flags, **settings)
    )
    return inspect.Parameter(
        option.name,
        inspect.Parameter.KEYWORD_ONLY,
        default=inspect.Parameter.empty if option.required else None,
        annotation=Annotated[kind | None, declared],
    )
