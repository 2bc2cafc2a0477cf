"""`query`."""

from kb.api import pairs
from kb.api.operation import Option, Outcome, operation
from kb.api.pairs.report import report
from kb.api.pairs.shapes import Answer, MatchedPair
from kb.text import msg

COMPLEX = Option(
    "complex",
    str,
    msg("Complex: В or R turns, П or T slides"),
    msg("A complex such as ВПВ or RTR, or an exact set such as Rx,Tx,Ry."),
    required=True,
    positional=True,
    words=True,
    metavar="COMPLEX",
)
ALL = Option(
    "all",
    bool,
    msg("Dropped pairs and rare extensions too"),
    default=False,
)


@operation(
    "query",
    msg("Which pairs give a motion complex? В, V or R is a rotation; П, P or T a translation."),
    COMPLEX,
    ALL,
    result=Answer,
    served="instant",
)
def query(complex: str, all: bool) -> Outcome:
    answer = pairs.query(complex, all)
    instead = [chain["description"] for chain in answer["alternatives"]]
    why_none = [*answer["notes"], *instead] if instead else []
    return Outcome(answer, report(answer), answer["pairs"], MatchedPair.__annotations__, why_none)
