"""The ways to remove overconstraint, for people."""

from kb.api.pairs.shapes import CONTACTS
from kb.api.rationalize import Rationalized, summary
from kb.api.report import Heading, Notes, Report, Table, pair_links
from kb.text import Text, msg

_OPTION = msg("Option {number}")


def report(answer: Rationalized, number: int) -> Report:
    yield Heading(counts(answer["redundant"], answer["mobility"]))
    if options := answer["options"]:
        yield Table(
            (msg("Option"), msg("Changes"), msg("Weakest contact")),
            [(i, summary(each), CONTACTS[each["contact"]]) for i, each in enumerate(options, 1)],
        )
        yield Heading(_OPTION.format(number=number))
        yield new_joints(answer, number)
    yield Notes(answer["notes"])


def counts(redundant: int, mobility: int) -> Text:
    return msg(
        "Redundant constraints: {redundant}. Mobility: {mobility}.", redundant=redundant, mobility=mobility
    )


def new_joints(answer: Rationalized, number: int) -> Table:
    joints = answer["options"][number - 1]["joints"]
    return Table(
        (msg("Joint"), msg("New joint"), msg("Realised by")),
        [(new["joint"], new["description"], pair_links(new["pairs"])) for new in joints],
    )
