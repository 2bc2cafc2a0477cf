"""`kb select`."""

import re
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperCommand

from kb.cli.language import say
from kb.cli.output import Format, FormatOption, emit, print_line, print_notes, print_table
from kb.errors import KbError
from kb.text import Text, join

if TYPE_CHECKING:
    from kb.api.selection import Selection

app = typer.Typer()

_WITH_UNITS = ("--load", "--size", "--length", "--allowed-pressure", "--max-pressure", "--angle")
_TONNE = ("t", "т")


class _Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """In `--load 2 kN` without quotes, the unit belongs to the number and not to the motion."""
        joined: list[str] = []
        for word in args:
            option, _, number = "=".join(joined[-2:]).rpartition("=")
            if option.endswith(_WITH_UNITS) and re.fullmatch(r"[\d.,]+", number) and _is_unit(word):
                joined[-1] += f" {word}"
            else:
                joined.append(word)
        return super().parse_args(ctx, joined)


def _is_unit(word: str) -> bool:
    from kb.pairs.notation import read_motion

    try:
        read_motion(word)
    except KbError:
        return not word.startswith("-")
    return word in _TONNE


def _option(en: str, ru: str, *names: str, metavar: str = "") -> Any:
    return typer.Option(
        *names, help=say(en, ru), metavar=metavar or say("QUANTITY", "ВЕЛИЧИНА"), show_default=False
    )


@app.command(
    cls=_Command, help=say("Select a pair for a motion and a load.", "Подобрать пару по движению и нагрузке.")
)
def select(
    motion: Annotated[
        list[str] | None,
        typer.Argument(
            help=say(
                "A complex (VPV) or freedoms (Rx,Tx). Without one, all pairs are compared.",
                "Комплекс (ВПВ) или подвижности (Rx,Tx). Без него сравниваются все пары.",
            ),
            show_default=False,
        ),
    ] = None,
    at_least: Annotated[
        bool,
        typer.Option(
            "--at-least", help=say("Allow more freedoms than these.", "Допустить и другие подвижности.")
        ),
    ] = False,
    contact: Annotated[
        list[str] | None,
        _option(
            "Allowed: surface, line, point.", "Разрешённый контакт: surface, line, point.", metavar="KINDS"
        ),
    ] = None,
    load: Annotated[
        str | None, _option("Along the normal: 2kN. Bare: N.", "По нормали: «1,5 кН». Без единиц — Н.")
    ] = None,
    size: Annotated[
        str | None,
        _option(
            "Diameter of the ball, roller or pin. Bare: mm.",
            "Диаметр шара, ролика или пальца. Без единиц — мм.",
        ),
    ] = None,
    length: Annotated[
        str | None,
        _option(
            "Of a roller, bush or slideway; by default the size.",
            "Длина ролика, втулки или направляющей; по умолчанию равна размеру.",
        ),
    ] = None,
    material: Annotated[
        list[str] | None,
        _option(
            "One, or one for each body: steel,bronze.",
            "Один или по одному на тело: сталь,бронза.",
            metavar="NAMES",
        ),
    ] = None,
    allowed_pressure: Annotated[
        str | None,
        _option(
            "By default where yield starts. Bare: MPa.",
            "По умолчанию — начало текучести. Без единиц — МПа.",
            "--allowed-pressure",
            "--max-pressure",
        ),
    ] = None,
    fit: Annotated[
        str | None,
        _option(
            "A hollow's radius over that of the body in it: 1.04.",
            "Отношение радиуса впадины к радиусу тела в ней: 1,04.",
        ),
    ] = None,
    angle: Annotated[
        str | None,
        _option(
            "Crossing angle of a point contact; 90° by default.",
            "Угол скрещивания при точечном контакте; по умолчанию 90°.",
        ),
    ] = None,
    form: FormatOption = Format.table,
) -> None:
    from kb.api import selection

    answer = selection.select(
        " ".join(motion or ()),
        at_least=at_least,
        contact=contact,
        load=load,
        size=size,
        length=length,
        material=material,
        allowed_pressure=allowed_pressure,
        fit=fit,
        angle=angle,
    )
    emit(
        answer,
        form,
        lambda: _print_selection(answer),
        answer["pairs"],
        selection.SelectedPair.__annotations__,
    )


def _print_selection(answer: "Selection") -> None:
    from kb.api.selection.report import columns, duty_in_words, rating_in_words

    print_line(duty_in_words(answer), "bold")
    if answer["pairs"]:
        table = columns(answer)
        print_line()
        print_table(list(table), zip(*table.values(), strict=True))
    for pair in answer["pairs"]:
        print_line()
        print_line(join(": ", (pair["code"], pair["bodies"])), "bold")
        print_line(pair["reason"])
        if pair["uses"]:
            print_line(Text("Usual form: ", "Обычное исполнение: ") + pair["uses"] + ".")
        for warning in pair["warnings"]:
            print_line(warning, "yellow")
    if answer["alternatives"]:
        print_line()
        print_line(Text("Instead of one contact", "Вместо одного контакта"), "bold")
        for option in answer["alternatives"]:
            print_line(join(" ", ("-", option["reason"], rating_in_words(option))))
    print_line()
    print_notes(answer["notes"])
