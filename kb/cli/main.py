"""Starting the command line: the shared options, loading one command's module, and errors."""

import errno
import io
import os
import re
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from importlib import import_module
from typing import Annotated, NoReturn

import typer

from kb import __version__
from kb.api import OPERATIONS, find_operation
from kb.cli.encoding import is_pipe, is_windows, repaired, tolerate_any_encoding
from kb.cli.language import language
from kb.cli.usage import help_in_russian, usage_error
from kb.errors import KbError, checked_language, did_you_mean, quoted
from kb.text import msg, printable

# Besides the operations: modules here that have a `COMMAND`, and a `run` that prints in its own way.
_OWN = ("atlas", "structures", "calc", "schema", "dashboard", "serve")
COMMANDS = tuple(dict.fromkeys(name.split()[0] for name in (*OPERATIONS, *_OWN)))
_GROUPS = {"db": msg("Prepare, back up or restore the database.")}

_HELP_FLAGS = {"--help", "-h"}
_ABOUT = msg("The knowledge base of kinematic pairs and mechanisms. Try: kb query VPV")
_SHARED_HELP = msg("Every command takes --lang en|ru (or KB_LANG) and --db URL (or KB_DATABASE_URL).")
_DISK_FULL = msg("The disk is full; the output is incomplete.")


def main() -> NoReturn:
    for stream in ("stdout", "stderr"):
        if getattr(sys, stream) is None:  # Closed by the caller.
            setattr(sys, stream, io.StringIO())
    tolerate_any_encoding()
    try:
        status = run([repaired(argument) for argument in sys.argv[1:]])
        sys.stdout.flush()
    except (OSError, SystemExit) as stop:
        error = (
            stop if isinstance(stop, OSError) else stop.__context__
        )  # Typer and Rich exit at a broken pipe.
        if not isinstance(error, OSError):
            raise
        is_unread = _is_broken_pipe(error)
        if not is_unread and error.errno != errno.ENOSPC:
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Keeps Python's last flush quiet.
        # A broken pipe is no fault: the reader, `head` for one, has had enough.
        status = 0 if is_unread else 2
        if status:
            print(f"kb: {_DISK_FULL(language.get())}", file=sys.stderr)
    sys.exit(status)


def _is_broken_pipe(error: OSError) -> bool:
    """Windows calls a write to a closed pipe an invalid argument, as it does a bad name of a file."""
    may_be = is_windows() and error.errno == errno.EINVAL and error.filename is None
    return error.errno == errno.EPIPE or (may_be and is_pipe(sys.stdout))


def run(arguments: Sequence[str]) -> int:
    """Run one command and return its exit status."""
    lang = "ru" if os.environ.get("KB_LANG", "").lower().startswith("ru") else "en"
    try:
        rest, shared = _take_shared_options(arguments)
        lang = checked_language(shared.get("--lang", lang).lower())
        if "--db" in shared:
            os.environ["KB_DATABASE_URL"] = shared["--db"]
        language.set(lang)
        if rest[0] == "query" and import_module("kb.cli.query").run_plain(rest[1:]):
            return 0
        command = typer.main.get_command(build(rest[0], lang))
        with help_in_russian() if lang == "ru" and _HELP_FLAGS & {*rest} else nullcontext():
            return command.main(rest, prog_name="kb", standalone_mode=False) or 0
    except typer.TyperException as error:
        message = usage_error(error)
    except KbError as error:
        message = error.text
    except (KeyboardInterrupt, typer.Abort):
        return 130
    print(f"kb: {printable(message(lang))}", file=sys.stderr)
    return 2


def _take_shared_options(arguments: Sequence[str]) -> tuple[list[str], dict[str, str]]:
    """They may stand before or after the command, and the language is needed to build its help."""
    rest, shared, words = [], {}, iter(arguments)
    early_format: list[str] = []
    for word in words:
        name, equals, value = word.partition("=")
        if word == "--":
            rest += [word, *words]
        elif name == "--format" and not rest:
            early_format = [word] if equals else [word, next(words, "")]
        elif name in ("--lang", "--db"):
            shared[name] = value if equals else next(words, "")
            if not shared[name]:
                raise KbError(msg("{name} needs a value.", name=name))
        else:
            rest.append(word)
    if rest:
        end = rest.index("--") if "--" in rest else len(rest)
        rest[end:end] = early_format
    return rest or ["--help"], shared


def build(first_word: str, lang: str = "en") -> typer.Typer:
    """The app with the command that `first_word` names, or with all of them for `--help`."""
    if first_word in COMMANDS:
        wanted: Sequence[str] = [first_word]
    elif first_word.startswith("-"):
        wanted = COMMANDS if first_word in _HELP_FLAGS else []
    else:
        raise KbError(
            msg(
                "There is no command {name}.{hint} See kb --help.",
                name=quoted(first_word),
                hint=did_you_mean(first_word, COMMANDS),
            )
        )
    app = typer.Typer(
        help=_ABOUT(lang),
        epilog=_SHARED_HELP(lang),
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": sorted(_HELP_FLAGS)},
    )
    version_help = msg("Print the version.")(lang)

    @app.callback()
    def root(
        version: Annotated[
            bool, typer.Option("--version", callback=_print_version, is_eager=True, help=version_help)
        ] = False,
    ) -> None:
        pass

    groups = {"": app}
    for name in (name for name in (*OPERATIONS, *_OWN) if name.split()[0] in wanted):
        group, _, last_word = name.rpartition(" ")
        if group not in groups:
            groups[group] = typer.Typer(help=_GROUPS[group](lang), short_help=_GROUPS[group](lang))
            app.add_typer(groups[group], name=group)
        _add_command(groups[group], last_word, name, lang)
    return app


def _add_command(app: typer.Typer, word: str, name: str, lang: str) -> None:
    from kb.cli.commands import HELP, callback, operation_callback, parser_of

    if name in _OWN:
        module = import_module(f"kb.cli.{name}")
        command, handler = module.COMMAND, callback(module.COMMAND, module.run)
    else:
        command = find_operation(name)
        handler = operation_callback(command)
    app.command(
        word,
        cls=parser_of(command),
        help=command.summary(lang),
        short_help=_first_sentence(command.summary(lang)),  # Typer would cut it short with dots.
        epilog=_SHARED_HELP(lang),
        add_help_option=HELP not in command.options,
    )(handler)


def _first_sentence(text: str) -> str:
    return re.split(r"(?<=[.?])\s(?=[^.a-z])", text, maxsplit=1)[0]


def _print_version(asked: bool) -> None:
    if asked:
        print(f"kb {__version__}")
        raise typer.Exit
