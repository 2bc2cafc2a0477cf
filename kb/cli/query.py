"""The short way to `kb query`: Typer loads pydantic, which would take half as long again."""

import atexit
import gc
from collections.abc import Sequence

from kb.api import find_operation
from kb.api.operation import FORMAT
from kb.cli.output import emit


def run_plain(arguments: Sequence[str]) -> bool:
    """Answer if the arguments are only words, `--all` and a valid `--format`; else leave them to Typer."""
    words, everything, form = [], False, FORMAT.usual
    remaining = iter(arguments)
    for argument in remaining:
        name, equals, value = argument.partition("=")
        if name == "--format" and (asked := value if equals else next(remaining, "")) in FORMAT.choices:
            form = asked
        elif argument == "--all":
            everything = True
        elif argument.startswith("-"):
            return False
        else:
            words.append(argument)
    if words:
        atexit.register(gc.freeze)  # Collecting SQLAlchemy's classes at exit takes longer than the answer.
        emit(find_operation("query")(complex=" ".join(words), all=everything), form)
    return bool(words)
