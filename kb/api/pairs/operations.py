"""`query`."""

from kb.api import pairs
from kb.api.operation import Option, Outcome, operation
from kb.api.pairs.report import report
from kb.api.pairs.shapes import Answer, MatchedPair
from kb.text import Text

COMPLEX = Option(
    "complex",
    str,
    Text("Complex: В or R turns, П or T slides", "Комплекс: В — вращение, П — перемещение"),
    Text(
        "A complex such as ВПВ or RTR, or an exact set such as Rx,Tx,Ry.",
        "Комплекс, например ВПВ, или точный набор движений, например Rx,Tx,Ry.",
    ),
    required=True,
    positional=True,
    words=True,
    metavar="COMPLEX",
)
ALL = Option(
    "all",
    bool,
    Text("Dropped pairs and rare extensions too", "Также исключённые пары и редкие дополнения"),
    default=False,
)


@operation(
    "query",
    Text(
        "Which pairs give a motion complex? В, V or R is a rotation; П, P or T a translation.",
        "Какие пары дают комплекс движений? В — вращение, П — перемещение.",
    ),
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
