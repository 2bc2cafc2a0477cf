"""`select`."""

from typing import Any

from kb.api import selection
from kb.api.operation import Option, Outcome, Quantity, operation
from kb.api.selection.report import report
from kb.text import Text

MOTION = Option(
    "motion",
    str,
    Text("Motion", "Движение"),
    Text(
        "A complex (VPV) or freedoms (Rx,Tx). Without one, all pairs are compared.",
        "Комплекс (ВПВ) или подвижности (Rx,Tx). Без него сравниваются все пары.",
    ),
    positional=True,
    words=True,
    metavar="MOTION",
)
AT_LEAST = Option("at_least", bool, Text("Allow more freedoms", "Допустить лишние подвижности"), default=False)
CONTACT = Option(
    "contact",
    str,
    Text("Contact", "Контакт"),
    Text("Allowed: surface, line, point.", "Разрешённый контакт: surface, line, point."),
    many=True,
    metavar="KINDS",
)
LOAD = Option(
    "load",
    Quantity,
    Text("Load", "Нагрузка"),
    Text("Along the normal: 2kN. A bare number is in N.", "По нормали: 1,5 кН. Число без единиц — в Н."),
)
SIZE = Option(
    "size",
    Quantity,
    Text("Size", "Размер"),
    Text(
        "The diameter of the ball, roller or pin. A bare number is in mm.",
        "Диаметр шара, ролика или пальца. Число без единиц — в мм.",
    ),
)
LENGTH = Option(
    "length",
    Quantity,
    Text("Length", "Длина"),
    Text(
        "Of a roller, bush or slideway; by default the size.",
        "Длина ролика, втулки или направляющей; по умолчанию равна размеру.",
    ),
)
MATERIAL = Option(
    "material",
    str,
    Text("Material", "Материал"),
    Text("One, or one for each body: steel,bronze.", "Один или по одному на тело: сталь,бронза."),
    many=True,
    metavar="NAMES",
)
ALLOWED_PRESSURE = Option(
    "allowed_pressure",
    Quantity,
    Text("Allowed pressure", "Допускаемое давление"),
    Text(
        "By default where yield starts. A bare number is in MPa.",
        "По умолчанию — начало текучести. Число без единиц — в МПа.",
    ),
    flags=("--allowed-pressure", "--max-pressure"),
)
FIT = Option(
    "fit",
    Quantity,
    Text("Ratio of radii", "Отношение радиусов"),
    Text(
        "A hollow's radius over that of the body in it, such as 1.04; by default the pair's own.",
        "Отношение радиуса впадины к радиусу тела в ней, например 1,04; по умолчанию как у самой пары.",
    ),
)
ANGLE = Option(
    "angle",
    Quantity,
    Text("Crossing angle", "Угол скрещивания"),
    Text("Of a point contact; 90° by default.", "Угол скрещивания при точечном контакте; по умолчанию 90°."),
)


@operation(
    "select",
    Text("Select a pair for a motion and a load.", "Подобрать пару по движению и нагрузке."),
    *(MOTION, AT_LEAST, CONTACT, LOAD, SIZE, LENGTH, MATERIAL, ALLOWED_PRESSURE, FIT, ANGLE),
    result=selection.Selection,
    served="quick",
)
def select(**needs: Any) -> Outcome:
    answer = selection.select(**needs)
    return Outcome(answer, report(answer), answer["pairs"], selection.SelectedPair.__annotations__)
