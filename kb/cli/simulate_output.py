"""A simulation, printed for people."""

import math

import numpy as np

from kb.api.motion import DEAD_POINTS, EFFORT_UNITS, Summary
from kb.cli.language import say
from kb.cli.output import print_facts, print_line, print_notes, print_table
from kb.kinematics.trajectory import length_unit
from kb.simulation.simulation import Simulation
from kb.simulation.table import Table
from kb.text import Text, printable

_MOST_COLUMNS = 9
_DIGITS = 6


def main_columns(solved: Simulation) -> Table:
    """What fits a screen: efforts, traced points, then the angles and places that change."""
    mechanism, table = solved.motion.mechanism, solved.table
    driven = {link for joint in mechanism.joints.values() if joint.driven for link in joint.links}
    names = [name for name in table.names if name.endswith(".effort")]
    names += [f"{name}.{x}" for name in mechanism.points for x in solved.motion.coordinates]
    names += [f"{link}.angle" for link in reversed(mechanism.links) if link not in driven]
    names += [f"{name}.{x}" for name in reversed(mechanism.joints) for x in solved.motion.coordinates]
    names += [f"{link}.angle" for link in mechanism.links if link in driven]
    changing = [name for name in names if name.endswith(".effort") or np.ptp(table[name]) > 1e-9] or names
    chosen = set(changing[: _MOST_COLUMNS - 1])
    return table.only([name for name in table.names if name in chosen])


def print_rows(table: Table) -> None:
    """Aligned by hand, since Rich takes minutes over a long table."""
    forms, headings = [], []
    for name, values in zip(table.names, table.values, strict=True):
        whole = max(1, math.floor(math.log10(np.abs(values).max() or 1.0)) + 1)
        decimals = max(0, _DIGITS - whole)
        width = max(len(name), whole + decimals + 2)
        forms.append(f"{{:>z{width}.{decimals}f}}")
        headings.append(printable(name).rjust(width))
    line = "  ".join(forms)
    print("  ".join(headings))
    for row in table.rows():
        print(line.format(*row))
    print()


def print_summary(answer: Summary, more_columns: bool = False) -> None:
    swept = answer["input"]
    unit = "°" if swept["unit"] == "deg" else f" {say(length_unit(swept['unit']))}"
    facts: list[tuple[Text | str, object]] = [
        (say("Input", "Вход"), f"{swept['joint']}: {swept['start']:.5g}{unit} … {swept['end']:.5g}{unit}"),
        (say("Grashof type", "Тип по Грасгофу"), answer["grashof"] and answer["grashof"]["title"]),
    ]
    facts += [
        (say("Transmission angle", "Угол передачи"), f"{x['joint']}: {x['min']:.1f}° … {x['max']:.1f}°")
        for x in answer["transmission"]
    ]
    facts += [
        (say(DEAD_POINTS[x["kind"]]).capitalize(), f"{', '.join(x['links'])}: {x['input']:z.2f}{unit}")
        for x in answer["dead_points"]
    ]
    facts += [
        (
            say("Effort", "Усилие привода"),
            f"{x['joint']}: {x['min']:z.4g} … {x['max']:z.4g} {say(EFFORT_UNITS[x['unit']])}",
        )
        for x in answer["efforts"]
    ]
    if (error := answer["power_balance_error"]) is not None:
        facts.append((say("Power balance error", "Невязка баланса мощностей"), f"{error:.1g}"))
    print_facts(facts)
    if answer["reactions"]:
        print_line()
        _print_reactions(answer, unit)
    notes: list[Text | str] = [*answer["notes"]]
    if more_columns:
        notes.append(
            say(
                "These are the main columns. Choose others with --columns, or get all with --format csv.",
                "Показаны основные столбцы. Другие выбирает --columns, все сразу даёт --format csv.",
            )
        )
    print_notes(notes)


def _print_reactions(answer: Summary, unit: str) -> None:
    headings = (
        Text("Joint", "Пара"),
        Text("Links", "Звенья"),
        Text("Peak force, N", "Наибольшая сила, Н"),
        Text("At input", "При входе"),
        Text("Undetermined", "Неопределимы"),
        Text("Select a pair", "Подбор пары"),
    )
    rows = [
        (
            x["joint"],
            ", ".join(x["links"]),
            f"{x['peak']:.5g}" + " → ∞" * x["unbounded"],
            f"{x['input']:z.5g}{unit}",
            [name.rpartition(".")[2] for name in x["undetermined"]],
            f"kb select {x['complex']} --load {x['peak']:.4g}N" if x["complex"] and x["peak"] > 1e-3 else "",
        )
        for x in answer["reactions"]
    ]
    kept = [i for i in range(len(headings)) if any(row[i] for row in rows)]
    print_table([headings[i] for i in kept], ([row[i] for i in kept] for row in rows))
