"""`rationalize`."""

from collections.abc import Iterable
from pathlib import Path

from kb.api import rationalize as api
from kb.api.operation import CLI, FORCE, MECHANISM, TOLERANCE, Option, Outcome, operation
from kb.api.rationalize.report import report
from kb.errors import KbError
from kb.formats.files import write_file
from kb.model.mechanism import Mechanism
from kb.text import Text, join

LOCK = Option(
    "lock",
    str,
    Text("Joints to leave alone", "Пары, которые нельзя менять"),
    default=(),
    many=True,
    metavar="B,C",
)
SURFACE_ONLY = Option(
    "surface_only",
    bool,
    Text("Surface contact only", "Только поверхностный контакт"),
    Text("No new line or point contacts.", "Без новых линейных и точечных контактов."),
    default=False,
)
TOP = Option(
    "top",
    int,
    Text("How many options at most", "Наибольшее число вариантов"),
    default=api.DEFAULT_OPTIONS,
)
OPTION = Option(
    "option",
    int,
    Text("Option, best first", "Вариант, начиная с лучшего"),
    Text("The option to describe or save.", "Какой вариант описать или сохранить."),
    assumed=1,
    interfaces=CLI,
)
SAVE = Option(
    "save",
    Path,
    Text("Write that option to a file", "Записать этот вариант в файл"),
    flags=("--save", "--output", "-o"),
    metavar="OUT",
    interfaces=CLI,
)


@operation(
    "rationalize",
    Text(
        "Propose changes of joints that remove every redundant constraint.",
        "Предложить замены пар, устраняющие все избыточные связи.",
    ),
    *(MECHANISM, LOCK, SURFACE_ONLY, TOP, OPTION, SAVE, FORCE, TOLERANCE),
    result=api.Rationalized,
    served="heavy",
)
def rationalize(
    mechanism: Mechanism,
    lock: str | Iterable[str],
    surface_only: bool,
    top: int,
    option: int | None,
    save: Path | None,
    force: bool,
    tolerance: float | None,
) -> Outcome:
    answer = api.rationalize(mechanism, lock, surface_only, top, tolerance)
    options, number = answer["options"], OPTION.assumed if option is None else option
    if (save or option is not None) and not 1 <= number <= len(options):
        missing = Text(
            "There is no option {number}; options found: {count}.",
            "Варианта {number} нет; найдено вариантов: {count}.",
        )
        raise KbError(join(" ", [missing.format(number=number, count=len(options)), *answer["notes"]]))
    if save:
        answer["notes"] += write_file(Mechanism.from_dict(options[number - 1]["mechanism"]), save, force)
        saved = Text("Option {number} is written to {file}.", "Вариант {number} записан в {file}.")
        answer["notes"].append(saved.format(number=number, file=save))
    rows = (
        {"option": i, "contact": each["contact"], **new}
        for i, each in enumerate(options, 1)
        for new in each["joints"]
    )
    return Outcome(answer, report(answer, number), rows, ("option", "contact", *api.NewJoint.__annotations__))
