"""`rationalize`."""

from collections.abc import Iterable
from pathlib import Path

from kb.api import rationalize as api
from kb.api.operation import CLI, FORCE, MECHANISM, TOLERANCE, Option, Outcome, operation
from kb.api.rationalize.report import report
from kb.errors import KbError
from kb.formats.files import write_file
from kb.model.mechanism import Mechanism
from kb.text import join, msg

LOCK = Option(
    "lock",
    str,
    msg("Joints to leave alone"),
    default=(),
    many=True,
    metavar="B,C",
)
SURFACE_ONLY = Option(
    "surface_only",
    bool,
    msg("Surface contact only"),
    msg("No new line or point contacts."),
    default=False,
)
TOP = Option(
    "top",
    int,
    msg("How many options at most"),
    default=api.DEFAULT_OPTIONS,
)
OPTION = Option(
    "option",
    int,
    msg("Option, best first"),
    msg("The option to describe or save."),
    assumed=1,
    interfaces=CLI,
)
SAVE = Option(
    "save",
    Path,
    msg("Write that option to a file"),
    flags=("--save", "--output", "-o"),
    metavar="OUT",
    interfaces=CLI,
)


@operation(
    "rationalize",
    msg("Propose changes of joints that remove every redundant constraint."),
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
        missing = msg("There is no option {number}; options found: {count}.")
        raise KbError(join(" ", [missing.format(number=number, count=len(options)), *answer["notes"]]))
    if save:
        answer["notes"] += write_file(Mechanism.from_dict(options[number - 1]["mechanism"]), save, force)
        saved = msg("Option {number} is written to {file}.")
        answer["notes"].append(saved.format(number=number, file=save))
    rows = (
        {"option": i, "contact": each["contact"], **new}
        for i, each in enumerate(options, 1)
        for new in each["joints"]
    )
    return Outcome(answer, report(answer, number), rows, ("option", "contact", *api.NewJoint.__annotations__))
