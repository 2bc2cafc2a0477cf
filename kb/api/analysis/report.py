"""A structural analysis for people. A page sets its sections beside a picture."""

import re

from kb.api.analysis import AnalysisResult, FormulaTerms
from kb.api.atlas import roman
from kb.api.report import Facts, Figures, Heading, Link, Notes, Paragraph, Report, Table, link_names
from kb.model.link_names import link_titles
from kb.text import Text, join, signed

_MOST_ROWS = 20
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_FIGURES = {
    "mobility": (
        Text("Mobility", "Число степеней свободы"),
        Text(
            "Finite freedoms, idle ones included: found by moving the mechanism and closing its loops again.",
            "Вместе с местными подвижностями: механизм сдвигается, и контуры замыкаются заново.",
        ),
    ),
    "first_order_mobility": (
        Text("First-order mobility", "Мгновенная подвижность"),
        Text(
            "Freedoms of velocity in the drawn pose. It is larger in a singular pose or a shaky structure.",
            "Число свобод по скоростям в данном положении. Оно больше в особом положении и у мгновенно "
            "изменяемой системы.",
        ),
    ),
    "idle": (
        Text("Idle freedoms", "Местные подвижности"),
        Text(
            "Spins of a link about its own axis that move nothing else.",
            "Вращения звена вокруг своей оси, не двигающие остальных.",
        ),
    ),
    "redundant": (
        Text("Redundant constraints", "Избыточные связи"),
        Text(
            "Mobility minus Malyshev's count. Each asks for one dimension to be made exactly.",
            "Подвижность минус значение по Малышеву. Каждая требует точного выполнения одного размера.",
        ),
    ),
}
_FORMULAS = {
    "chebyshev": Text("Chebyshev, in the plane", "По Чебышёву, на плоскости"),
    "malyshev": Text("Malyshev, in space", "По Малышеву, в пространстве"),
}


def report(answer: AnalysisResult) -> Report:
    yield Heading(answer["name"])
    for section in (figures, formulas, redundancies, structure):
        yield from section(answer)
    yield Notes(answer["notes"])


def figures(answer: AnalysisResult) -> Report:
    yield Figures([(label, answer.get(key), meaning) for key, (label, meaning) in _FIGURES.items()])


def formulas(answer: AnalysisResult) -> Report:
    yield Heading(Text("Counting formulas", "Структурные формулы"))
    yield Facts(
        [
            (Text("Links, with the ground", "Число звеньев, включая стойку"), answer["links"]),
            (Text("Joints", "Число кинематических пар"), answer["joints"]),
            (Text("Loops", "Число контуров"), answer["loops"]),
            (Text("Planar", "Плоский механизм"), answer["planar"]),
            *((_FORMULAS[name], _formula(x, answer.get(name))) for name, x in answer["formulas"].items()),
        ]
    )
    legend = [
        Text(
            "n counts the moving links, and pₖ the pairs of class k.",
            "n — число подвижных звеньев, pₖ — число пар класса k.",
        )
    ]
    if "c" in answer["formulas"]["malyshev"]["terms"]:
        legend.append(Text("c counts the couplings.", "c — число связей между парами."))
    yield Paragraph(join(" ", legend), "quiet")


def _formula(terms: FormulaTerms, value: object) -> str:
    """As textbooks of the theory of mechanisms write it, with n the moving links."""
    symbols = re.sub(r"(?<=p)\d", lambda digit: digit[0].translate(_SUBSCRIPTS), terms["symbols"])
    links = terms["terms"]["n"]
    numbers = terms["numbers"].replace(f"({links} − 1)", str(links - 1))
    return f"W = {symbols.replace('(n − 1)', 'n')} = {numbers} = {signed(value)}"


def redundancies(answer: AnalysisResult) -> Report:
    if found := answer["redundant_constraints"]:
        yield Heading(Text("Where the redundant constraints are", "Где находятся избыточные связи"))
        headings = (Text("Count", "Число"), Text("Where", "Где"))
        yield Table(headings, [(loop["count"], loop["text"]) for loop in found], _MOST_ROWS)


def structure(answer: AnalysisResult) -> Report:
    grouped = (link for group in answer["assur_groups"] for link in group["links"])
    titles = link_titles([*answer["input_links"], *grouped], answer["name"])
    if answer["input_links"] or answer["chain"] or answer["assur_groups"]:
        yield Heading(Text("Structure", "Строение"))
    facts: list[tuple[Text, object]] = [
        (Text("Input links", "Входные звенья"), link_names(answer["input_links"][:_MOST_ROWS], titles))
    ]
    if chain := answer["chain"]:
        facts += [
            (Text("Chain in the atlas", "Цепь в атласе"), _in_atlas(chain["id"], chain["name"])),
            (Text("Inversion", "Инверсия"), _in_atlas(chain["inversion"], chain["inversion_name"])),
        ]
    yield Facts(facts)
    yield Table(
        (
            Text("Assur group", "Группа Ассура"),
            Text("Class", "Класс"),
            Text("Order", "Порядок"),
            Text("Links", "Звенья"),
        ),
        [
            (number, roman(group["class"]), group["order"], link_names(group["links"], titles))
            for number, group in enumerate(answer["assur_groups"], 1)
        ],
        _MOST_ROWS,
    )


def _in_atlas(code: str, name: Text | None) -> Link:
    return Link(join("", (code, " (", name, ")")) if name else code, "chain", {"id": code})
