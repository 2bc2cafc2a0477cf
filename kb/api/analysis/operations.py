"""`analyze`."""

from kb.api import analysis
from kb.api.analysis.report import report
from kb.api.operation import MECHANISM, TOLERANCE, Outcome, operation
from kb.model.mechanism import Mechanism
from kb.text import msg

_NESTED = ("formulas", "chain", "redundant_constraints")


@operation(
    "analyze",
    msg("Mobility, redundant constraints and Assur groups of a mechanism."),
    MECHANISM,
    TOLERANCE,
    result=analysis.AnalysisResult,
    served="heavy",
)
def analyze(mechanism: Mechanism, tolerance: float | None) -> Outcome:
    answer = analysis.analyze(mechanism, tolerance)
    row = {key: value for key, value in answer.items() if key not in _NESTED}
    row["redundant_constraints"] = [found["text"] for found in answer["redundant_constraints"]]
    return Outcome(answer, report(answer), [row])
