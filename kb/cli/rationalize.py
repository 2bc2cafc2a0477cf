"""`kb rationalize`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kb.cli.arguments import ForceOption, MechanismArgument
from kb.cli.language import say
from kb.cli.output import Format, FormatOption, emit, print_line, print_notes, print_table
from kb.errors import KbError
from kb.text import Text, join

if TYPE_CHECKING:
    from kb.api.rationalize import Rationalized

app = typer.Typer()


@app.command(
    help=say(
        "Propose changes of joints that remove every redundant constraint.",
        "Предложить замены пар, устраняющие все избыточные связи.",
    )
)
def rationalize(
    mechanism: MechanismArgument,
    lock: Annotated[
        list[str] | None,
        typer.Option(
            metavar="JOINTS", help=say("Joints to leave alone: B,C.", "Пары, которые нельзя менять: B,C.")
        ),
    ] = None,
    surface_only: Annotated[
        bool,
        typer.Option(
            "--surface-only",
            help=say("No new line or point contacts.", "Без новых линейных и точечных контактов."),
        ),
    ] = False,
    top: Annotated[
        int, typer.Option(help=say("How many options at most.", "Наибольшее число вариантов."))
    ] = 20,
    option: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help=say(
                "The option to describe or save; 1 by default.",
                "Какой вариант описать или сохранить; по умолчанию 1.",
            ),
        ),
    ] = None,
    save: Annotated[
        Path | None,
        typer.Option(
            "--save",
            "--output",
            "-o",
            metavar="OUT",
            help=say("Write that option to a file.", "Записать этот вариант в файл."),
        ),
    ] = None,
    force: ForceOption = False,
    tolerance: Annotated[
        float | None, typer.Option(help=say("As in kb analyze.", "Как в kb analyze."))
    ] = None,
    form: FormatOption = Format.table,
) -> None:
    from kb.api import rationalize as api
    from kb.api.loading import load

    answer = api.rationalize(load(mechanism), lock or (), surface_only, top, tolerance)
    number = 1 if option is None else option
    if (save or option is not None) and not 1 <= number <= len(answer["options"]):
        missing = Text(
            "There is no option {number}; options found: {count}.",
            "Варианта {number} нет; найдено вариантов: {count}.",
        )
        raise KbError(
            join(" ", [missing.format(number=number, count=len(answer["options"])), *answer["notes"]])
        )
    if save:
        from kb.formats.files import write_file

        answer["notes"] += write_file(load(answer["options"][number - 1]["mechanism"]), save, overwrite=force)
        saved = Text("Option {number} is written to {file}.", "Вариант {number} записан в {file}.")
        answer["notes"].append(saved.format(number=number, file=save))
    rows = [
        {"option": i, "contact": each["contact"], **new}
        for i, each in enumerate(answer["options"], 1)
        for new in each["joints"]
    ]
    headings = ("option", "contact", *api.NewJoint.__annotations__)
    emit(answer, form, lambda: _print_cures(answer, number), rows, headings)


def _print_cures(answer: "Rationalized", number: int) -> None:
    from kb.api.pairs.shapes import CONTACTS
    from kb.api.rationalize import summary

    counts = Text(
        "Redundant constraints: {redundant}. Mobility: {mobility}.",
        "Избыточных связей: {redundant}. Подвижность: {mobility}.",
    )
    print_line(counts.format(redundant=answer["redundant"], mobility=answer["mobility"]), "bold")
    if options := answer["options"]:
        print_line()
        print_table(
            (
                Text("Option", "Вариант"),
                Text("Changes", "Замены"),
                Text("Weakest contact", "Слабейший контакт"),
            ),
            ((i, summary(each), CONTACTS[each["contact"]]) for i, each in enumerate(options, 1)),
        )
        print_line()
        print_line(Text("Option {number}", "Вариант {number}").format(number=number), "bold")
        print_table(
            (Text("Joint", "Пара"), Text("New joint", "Новая пара"), Text("Realised by", "Реализуют")),
            ((new["joint"], new["description"], new["pairs"]) for new in options[number - 1]["joints"]),
        )
        print_line()
    print_notes(answer["notes"])
