"""`kb analyze`: formulas, true mobility, redundant constraints and Assur groups."""

from typing_extensions import TypedDict

from kb.api.analysis.notes import notes_on, redundancy_in_words
from kb.api.atlas import ChainOfMechanism, chain_notes, chain_of
from kb.kinematics.reading import read_geometry
from kb.model.mechanism import Mechanism
from kb.model.topology import loop_joints
from kb.structure.analysis import Analysis, check_size, count_pairs
from kb.structure.formulas import Formula
from kb.structure.redundancy import Redundancy
from kb.text import Text

AssurGroup = TypedDict("AssurGroup", {"links": list[str], "class": int, "order": int})


class FormulaTerms(TypedDict):
    symbols: str
    numbers: str
    terms: dict[str, int]
    """n links, pk pairs of class k, c couplings."""


class RedundantConstraints(TypedDict):
    joints: list[str]
    """Round the loop; for a coupling, those that it ties."""
    count: int
    about: list[list[float]]
    along: list[list[float]]
    text: Text


class AnalysisResult(TypedDict):
    name: str
    links: int
    joints: int
    loops: int
    planar: bool
    chebyshev: int | None
    malyshev: int
    mobility: int
    first_order_mobility: int
    idle: int
    redundant: int
    formulas: dict[str, FormulaTerms]
    redundant_constraints: list[RedundantConstraints]
    input_links: list[str]
    assur_groups: list[AssurGroup]
    chain: ChainOfMechanism | None
    notes: list[Text]


def analyze(mechanism: Mechanism, tolerance: float | None = None) -> AnalysisResult:
    """Geometry within `tolerance` of a special one, as a share of its size, is read as that one."""
    check_size(mechanism)
    mechanism = read_geometry(mechanism, tolerance)
    analysis = Analysis(mechanism)
    mobility, assur = analysis.mobility, analysis.assur
    formulas = {"chebyshev": analysis.chebyshev, "malyshev": analysis.malyshev}
    return {
        "name": mechanism.name,
        "links": len(mechanism.links),
        "joints": count_pairs(mechanism),
        "loops": len(analysis.closure.loops),
        "planar": analysis.plane is not None,
        "chebyshev": analysis.chebyshev.value if analysis.chebyshev else None,
        "malyshev": analysis.malyshev.value,
        "mobility": mobility.finite,
        "first_order_mobility": mobility.first_order,
        "idle": analysis.idle,
        "redundant": mobility.redundant,
        "formulas": {name: _terms(formula) for name, formula in formulas.items() if formula},
        "redundant_constraints": [_constraints(found, mechanism) for found in analysis.redundancies],
        "input_links": list(assur.input_links) if assur else [],
        "assur_groups": [
            {"links": list(group.links), "class": group.group_class, "order": group.order}
            for group in (assur.groups if assur else ())
            if not group.passive
        ],
        "chain": chain_of(mechanism) if analysis.plane else None,
        "notes": [*mechanism.notes, *notes_on(analysis), *(chain_notes(mechanism) if analysis.plane else ())],
    }


def _terms(formula: Formula) -> FormulaTerms:
    return {"symbols": formula.symbols, "numbers": formula.numbers, "terms": formula.counts}


def _constraints(found: Redundancy, mechanism: Mechanism) -> RedundantConstraints:
    return {
        "joints": loop_joints(found.loop)
        if found.loop
        else list(mechanism.couplings[found.coupling or ""].joints),
        "count": found.count,
        "about": (found.about.round(6) + 0.0).tolist(),
        "along": (found.along.round(6) + 0.0).tolist(),
        "text": redundancy_in_words(found),
    }
