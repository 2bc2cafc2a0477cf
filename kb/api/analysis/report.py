"""A structural analysis for people. A page sets its sections beside a picture."""

import re

from kb.api.analysis import AnalysisResult, FormulaTerms
from kb.api.atlas import roman
from kb.api.report import Facts, Figures, Heading, Link, Notes, Paragraph, Report, Table, link_names
from kb.model.link_names import link_titles
from kb.text import Text, join, msg, signed

_MOST_ROWS = 20
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_FIGURES = {
    "mobility": (
        msg("Mobility"),
        msg(
            "Finite freedoms, idle ones included: found by moving the mechanism and closing its loops again."
        ),
    ),
    "first_order_mobility": (
        msg("First-order mobility"),
        msg("Freedoms of velocity in the drawn pose. It is larger in a singular pose or a shaky structure."),
    ),
    "idle": (
        msg("Idle freedoms"),
        msg("Spins of a link about its own axis that move nothing else."),
    ),
    "redundant": (
        msg("Redundant constraints"),
        msg("Mobility minus Malyshev's count. Each asks for one dimension to be made exactly."),
    ),
}
_FORMULAS = {
    "chebyshev": msg("Chebyshev, in the plane"),
    "malyshev": msg("Malyshev, in space"),
}


def report(answer: AnalysisResult) -> Report:
    yield Heading(answer["name"])
    for section in (figures, formulas, redundancies, structure):
        yield from section(answer)
    yield Notes(answer["notes"])


def figures(answer: AnalysisResult) -> Report:
    yield Figures([(label, answer.get(key), meaning) for key, (label, meaning) in _FIGURES.items()])


def formulas(answer: AnalysisResult) -> Report:
    yield Heading(msg("Counting formulas"))
    yield Facts(
        [
            (msg("Links, with the ground"), answer["links"]),
            (msg("Joints"), answer["joints"]),
            (msg("Loops"), answer["loops"]),
            (msg("Planar"), answer["planar"]),
            *((_FORMULAS[name], _formula(x, answer.get(name))) for name, x in answer["formulas"].items()),
        ]
    )
    legend = [msg("n counts the moving links, and pₖ the pairs of class k.")]
    if "c" in answer["formulas"]["malyshev"]["terms"]:
        legend.append(msg("c counts the couplings."))
    yield Paragraph(join(" ", legend), "quiet")


def _formula(terms: FormulaTerms, value: object) -> str:
    """As textbooks of the theory of mechanisms write it, with n the moving links."""
    symbols = re.sub(r"(?<=p)\d", lambda digit: digit[0].translate(_SUBSCRIPTS), terms["symbols"])
    links = terms["terms"]["n"]
    numbers = terms["numbers"].replace(f"({links} − 1)", str(links - 1))
    return f"W = {symbols.replace('(n − 1)', 'n')} = {numbers} = {signed(value)}"


def redundancies(answer: AnalysisResult) -> Report:
    if found := answer["redundant_constraints"]:
        yield Heading(msg("Where the redundant constraints are"))
        headings = (msg("Count"), msg("Where"))
        yield Table(headings, [(loop["count"], loop["text"]) for loop in found], _MOST_ROWS)


def structure(answer: AnalysisResult) -> Report:
    titles = _titles(answer)
    if answer["input_links"] or answer["chain"] or answer["assur_groups"]:
        yield Heading(msg("Structure"))
    facts: list[tuple[Text, object]] = [
        (msg("Input links"), link_names(answer["input_links"][:_MOST_ROWS], titles))
    ]
    if chain := answer["chain"]:
        facts += [
            (msg("Chain in the atlas"), _in_atlas(chain["id"], chain["name"])),
            (msg("Inversion"), _in_atlas(chain["inversion"], chain["inversion_name"])),
        ]
    yield Facts(facts)
    yield assur_groups(answer)


def assur_groups(answer: AnalysisResult) -> Table:
    titles = _titles(answer)
    return Table(
        (
            msg("Assur group"),
            msg("Class"),
            msg("Order"),
            msg("Links"),
        ),
        [
            (number, roman(group["class"]), group["order"], link_names(group["links"], titles))
            for number, group in enumerate(answer["assur_groups"], 1)
        ],
        _MOST_ROWS,
    )


def _titles(answer: AnalysisResult) -> dict[str, Text]:
    grouped = (link for group in answer["assur_groups"] for link in group["links"])
    return link_titles([*answer["input_links"], *grouped], answer["name"])


def _in_atlas(code: str, name: Text | None) -> Link:
    return Link(join("", (code, " (", name, ")")) if name else code, "chain", {"id": code})
