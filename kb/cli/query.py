"""`kb query`."""

import atexit
import gc
from collections.abc import Sequence
from typing import Annotated

import typer

from kb.cli.language import say
from kb.cli.output import Format, FormatOption, emit, print_notes

app = typer.Typer()


@app.command(
    help=say(
        "Which pairs give a motion complex? В, V or R is a rotation; П, P or T a translation.",
        "Какие пары дают комплекс движений? В — вращение, П — перемещение.",
    )
)
def query(
    words: Annotated[
        list[str],
        typer.Argument(
            metavar="COMPLEX",
            help=say(
                "A complex such as ВПВ or RTR, or an exact set such as Rx,Tx,Ry.",
                "Комплекс, например ВПВ, или точный набор движений, например Rx,Tx,Ry.",
            ),
        ),
    ],
    everything: Annotated[
        bool,
        typer.Option(
            "--all",
            help=say("Dropped pairs and rare extensions too.", "Также исключённые пары и редкие дополнения."),
        ),
    ] = False,
    form: FormatOption = Format.table,
) -> None:
    from kb.api import pairs
    from kb.api.pairs.shapes import MatchedPair
    from kb.cli.pair_output import print_answer

    answer = pairs.query(" ".join(words), everything)
    emit(answer, form, lambda: print_answer(answer), answer["pairs"], MatchedPair.__annotations__)
    if form == Format.csv and answer["alternatives"]:  # Rows cannot say why no pair gives it.
        print_notes(
            [*answer["notes"], *(chain["description"] for chain in answer["alternatives"])], stderr=True
        )


def run_plain(arguments: Sequence[str]) -> bool:
    """Answer if the arguments are only words, `--all` and a valid `--format`; else leave them to Typer.

    Typer loads pydantic to read any command line, which would make this command take half as long again.
    """
    words, everything, form = [], False, Format.table
    remaining = iter(arguments)
    for argument in remaining:
        name, equals, value = argument.partition("=")
        if name == "--format" and (asked := value if equals else next(remaining, "")) in Format.__members__:
            form = Format(asked)
        elif argument == "--all":
            everything = True
        elif argument.startswith("-"):
            return False
        else:
            words.append(argument)
    if words:
        atexit.register(gc.freeze)  # Collecting SQLAlchemy's classes at exit takes longer than the answer.
        query(words, everything, form)
    return bool(words)
