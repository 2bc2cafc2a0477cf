"""An operation, declared once. Its command, its route and its widgets are made from the declaration.

>>> from kb.api.report import Paragraph
>>> from kb.text import verbatim
>>> TIMES = Option("times", int, verbatim("Times"), default=2)
>>> @operation("echo", verbatim("Say it again."), TIMES, result=str)
... def echo(times: int) -> Outcome:
...     return Outcome("ha" * times, [Paragraph("ha" * times)])
>>> echo().data, echo(times=3).data
('haha', 'hahaha')
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple

from kb.api.report import Report
from kb.errors import KbError, did_you_mean, not_whole, quoted
from kb.text import LANGUAGES, Text, msg

Interface = Literal["cli", "python", "http"]
CLI: tuple[Interface, ...] = ("cli",)
"""For what touches the user's files, which a request must never do."""


class Quantity:
    """The type of an option that is a number, or text with units."""


class AnyMechanism:
    """The type of an option that is a mechanism: a file, a stored name, a description or a request's body."""


@dataclass(frozen=True)
class Option:
    name: str
    """The argument in Python, the parameter over HTTP, and with hyphens the flag."""
    type: type
    """`bool`, `int`, `float`, `str`, `Path`, `Quantity` or `AnyMechanism`."""
    label: Text
    """A few words, for a widget or a message."""
    help: Text | None = None
    default: Any = None
    """A `bool` without one has three states."""
    assumed: Any = None
    """What the operation takes if the option is left out, where it must know that it was."""
    low: int | None = None
    high: int | None = None
    """These two are for a number that the computation does not check itself."""
    choices: Sequence[str] = ()
    many: bool = False
    required: bool = False
    positional: bool = False
    """On the command line."""
    words: bool = False
    """There it may come as several words, which are joined."""
    flags: Sequence[str] = ()
    """All its flags, if they do not follow from the name."""
    metavar: str | None = None
    parameter: str | None = None
    """Its name over HTTP, if that differs."""
    interfaces: Sequence[Interface] = ("cli", "python", "http")

    @property
    def meaning(self) -> Text:
        return self.help or self.label + "."

    @property
    def all_flags(self) -> Sequence[str]:
        return self.flags or ["--" + self.name.replace("_", "-")]

    @property
    def usual(self) -> Any:
        return self.default if self.assumed is None else self.assumed

    def checked(self, value: Any) -> Any:
        """None stands for an option that is left out."""
        if value is None and self.required:
            raise KbError(msg("{name} is missing.", name=quoted(self.name)))
        if value is None or self.many:
            return self.default if value is None else value
        if self.type is AnyMechanism:
            from kb.api.loading import load

            return load(value)
        if self.type is int:
            return self._whole(value)
        if self.choices:
            return self._chosen(str(value))
        return str(value) if self.type is str else value

    def _whole(self, value: Any) -> int:
        with suppress(TypeError, ValueError, OverflowError):
            if not isinstance(value, bool) and (isinstance(value, int) or float(value).is_integer()):
                return value if isinstance(value, int) else int(float(value))
        raise not_whole(self.name, value)

    def _chosen(self, typed: str) -> str:
        if (word := typed.strip().lower()) not in self.choices:
            raise KbError(
                msg(
                    "{name} is one of {kinds}, not {given}.",
                    name=self.name,
                    kinds=", ".join(self.choices),
                    given=quoted(typed),
                )
            )
        return word


class Outcome(NamedTuple):
    """An answer in each of its forms. Give generators, and only the form that is asked for is made."""

    data: Any
    """The JSON. An iterator stands for an array that may be too long to hold."""
    report: Report
    rows: Iterable[Mapping[str, Any]] | None = None
    """The CSV, if it is not `data` itself."""
    columns: Iterable[str] = ()
    """Its headings when there are no rows, since pandas refuses an empty file."""
    notes: Iterable[Text] = ()
    """What bare rows cannot say."""
    csv: Iterable[str] | None = None
    """The CSV's lines, where there may be millions of numbers."""


@dataclass(frozen=True)
class Command:
    """What is asked. Alone, it declares a command that each interface answers in a way of its own."""

    name: str
    summary: Text
    options: Sequence[Option]

    def offered(self, interface: Interface) -> list[Option]:
        return [option for option in self.options if interface in option.interfaces]

    def taking(self, *more: Option) -> "Command":
        return Command(self.name, self.summary, (*self.options, *more))

    def checked(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """The value of every option."""
        if unknown := given.keys() - {option.name for option in self.options}:
            raise KbError(
                msg(
                    "There is no option {name}.{hint}",
                    name=quoted(min(unknown)),
                    hint=did_you_mean(min(unknown), (option.name for option in self.options)),
                )
            )
        return {option.name: option.checked(given.get(option.name)) for option in self.options}


@dataclass(frozen=True)
class Operation(Command):
    function: Callable[..., Outcome]
    result: Any = None
    """The type of its JSON."""
    served: Literal["instant", "lookup", "quick", "heavy"] | None = None
    """Its route answers from memory, reads the database in a thread, or joins one of the two queues."""
    check_served: Callable[[Mapping[str, Any]], None] = lambda _: None
    """Given the options' values, raises if they are past a limit that only the server has."""

    def __call__(self, **given: Any) -> Outcome:
        return self.function(**self.checked(given))


def operation(
    name: str, summary: Text, *options: Option, **traits: Any
) -> Callable[[Callable[..., Outcome]], Operation]:
    """Declares the function, which takes each option by its name. `traits` are the fields of `Operation`."""
    return lambda function: Operation(name, summary, options, function, **traits)


MECHANISM = Option(
    "mechanism",
    AnyMechanism,
    msg("A file or a stored name"),
    required=True,
    positional=True,
    metavar="M",
)
READING = (
    Option(
        "include_path",
        Path,
        msg("A further folder from which a robot file may include"),
        many=True,
        metavar="FOLDER",
    ),
    Option(
        "join",
        str,
        msg("Close a robot's loop between two frames: A,B by a ball, or A,B,6d rigidly"),
        many=True,
        metavar="A,B",
    ),
    Option("xacro", bool, msg("Expand M as a xacro template, which runs the code in it"), default=False),
    Option("xacro_arg", str, msg("An argument of that template"), many=True, metavar="NAME=VALUE"),
)
"""How a file is read. Each command that takes a mechanism has them, and so has `kb.load`; no route does."""
OUT = Option("out", Path, msg("Where to write"), required=True, positional=True, metavar="OUT")
FORCE = Option("force", bool, msg("Replace a file that exists"), default=False, interfaces=CLI)
TOLERANCE = Option(
    "tolerance",
    float,
    msg("Tolerance"),
    msg(
        "Geometry this close to a special one, as a share of its size, is read as that one; "
        "0 takes the numbers as exact."
    ),
)
FORMAT = Option(
    "format",
    str,
    msg("How to print"),
    choices=("table", "json", "csv"),
    default="table",
    interfaces=CLI,
)
"""Every operation takes it on the command line."""
PRINTED_AS = Option("format", str, FORMAT.label, default="json", interfaces=())
"""For an operation that needs to know it. Other interfaces get what JSON would hold."""
LANGUAGE = Option("lang", str, msg("Language"), default="en", choices=LANGUAGES, interfaces=())
"""Every interface takes it in its own way. An operation lists it only if it writes words into a file."""
