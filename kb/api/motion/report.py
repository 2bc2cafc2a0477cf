"""A simulation for people: the main columns, what happens over the sweep, and the forces."""

import math
from collections.abc import Mapping

import numpy as np

from kb.api.motion import DEAD_POINTS, EFFORT_UNITS, Reaction, Summary
from kb.api.report import Column, Facts, Hint, Link, Notes, Numbers, Report, Table, Words, link_names
from kb.model.link_names import link_titles
from kb.simulation.long_table import LongTable
from kb.simulation.simulation import Simulation
from kb.simulation.table import Table as Held
from kb.text import Text, decimal, figure, join, msg, msg_in, verbatim
from kb.units import unit_sign

Titles = Mapping[str, Text]
Columns = Held | LongTable

_MOST_COLUMNS = 9
_DIGITS = 6
_LEAST_LOAD = 1e-3
"""Newtons. No pair needs choosing for less."""
_UNITS = {
    **dict.fromkeys(("angle", "direction", "transmission"), verbatim("°")),
    "omega": msg("rad/s"),
    "alpha": msg("rad/s²"),
    **dict.fromkeys(("x", "y", "z", "length"), verbatim("{length}")),
    **dict.fromkeys(("vx", "vy", "vz"), msg("{length}/s")),
    **dict.fromkeys(("ax", "ay", "az"), msg("{length}/s²")),
    **dict.fromkeys(("fx", "fy", "fz"), EFFORT_UNITS["N"]),
    **dict.fromkeys(("mx", "my", "mz"), EFFORT_UNITS["N·m"]),
}
_OF_LINKS = {"angle": "Δφ", "direction": "φ", "omega": "ω", "alpha": "ε"}
_SYMBOLS = (
    _OF_LINKS
    | {"transmission": "μ", "length": "l"}
    | {f"{x}{y}": f"{x.upper()}{y}" for x in "fm" for y in "xyz"}
)
_EFFORTS = {
    "N·m": msg("Driving torque at {joint}"),
    "N": msg("Driving force at {joint}"),
}


def report(solved: Simulation, answer: Summary, chosen: Columns | None) -> Report:
    yield numbers(chosen or main_columns(solved), solved, answer)
    yield from summary(solved, answer)
    if chosen is None:
        yield Hint(
            msg(
                "These are the main columns. Choose others with --columns and the rows with --steps or --at, "
                "or get all with --format csv."
            )
        )


def summary(solved: Simulation, answer: Summary) -> Report:
    yield facts(solved, answer)
    yield reactions(solved, answer)
    yield Notes(answer["notes"])


def main_columns(solved: Simulation) -> Columns:
    """What fits a screen: efforts, traced points, then the angles and places that change."""
    mechanism, table, axes = solved.motion.mechanism, solved.rows.extremes(), solved.motion.coordinates
    driven = {link for each in solved.motion.drive.inputs for link in mechanism.joints[each.joint].links}
    followers = [link for link in mechanism.links if link not in driven]
    leaders = [link for link in mechanism.links if link in driven and link != mechanism.ground]
    always = [name for name in table.names if name.endswith((".effort", ".length"))]
    names = [f"{name}.{x}" for name in mechanism.points for x in axes]
    if solved.at:  # A textbook's problem: the directions, speeds and accelerations of the links.
        always = [f"{link}.direction" for link in leaders] + always
        angles = [f"{x}.direction" if f"{x}.direction" in table.names else f"{x}.angle" for x in followers]
        names = angles + [f"{link}.{x}" for x in ("omega", "alpha") for link in followers] + names
        names += [
            f"{name}.{rate}{x}"
            for name in reversed(mechanism.joints)
            for rate in ("", "v", "a")
            for x in axes
        ]
    else:
        names += [f"{link}.angle" for link in reversed(followers)]
    names += [f"{name}.{x}" for name in reversed(mechanism.joints) for x in axes]
    names += [f"{link}.angle" for link in leaders]
    present = set(table.names)
    changing = [name for name in names if name in present and _moves(table, name)] or names
    chosen = list(dict.fromkeys(name for name in (*always, *changing) if name in present))[
        : _MOST_COLUMNS - 1
    ]
    kept = ("input", *(chosen if solved.at else sorted(chosen, key=table.names.index)))
    return solved.rows.named(kept)


def _moves(table: Held, name: str) -> bool:
    """By its rates too, since there may be a single row."""
    owner, _, quantity = name.rpartition(".")
    rates = ("omega", "alpha") if quantity in _OF_LINKS else (f"v{quantity[-1]}", f"a{quantity[-1]}")
    return bool(np.ptp(table[name]) > 1e-9 or any(table[f"{owner}.{rate}"].any() for rate in rates))


def numbers(table: Columns, solved: Simulation, answer: Summary) -> Numbers:
    columns, titles = [], _titles(solved)
    for name, values in zip(table.names, table.extremes().values, strict=True):
        whole = max(1, math.floor(math.log10(np.abs(values).max() or 1.0)) + 1)
        decimals = max(0, _DIGITS - whole)
        heading, caption = _heading(name, solved, answer, titles)
        columns.append(Column(heading, caption, f".{decimals}f", whole + decimals + 2))
    return Numbers(columns, table.rows())


def _titles(solved: Simulation) -> Titles:
    return link_titles(solved.motion.mechanism.links, solved.motion.mechanism.name)


def _heading(name: str, solved: Simulation, answer: Summary, titles: Titles) -> tuple[Text, Text]:
    """In English, the column's name over its unit; in Russian, its link or joint over a symbol."""
    owner, _, quantity = name.rpartition(".")
    kind, _, axis = quantity.partition("_")
    length = unit_sign(answer["units"])
    title: Words = titles[owner] if kind in _OF_LINKS else owner
    if kind in ("input", "effort"):
        drive = solved.motion.drive
        turning = next((each for each in drive.inputs if each.name == owner), drive.lead).turning
        if kind == "input":
            title = join(" ", filter(None, (msg("input"), owner)))
            symbol, unit = ("Δφ₁", verbatim("°")) if turning else ("Δs₁", length)
        else:
            symbol, unit = ("M", EFFORT_UNITS["N·m"]) if turning else ("F", EFFORT_UNITS["N"])
    else:
        symbol, unit = _SYMBOLS.get(kind, kind) + axis, _UNITS.get(kind, verbatim("")).format(length=length)
    return Text(name, join("", [title]).ru), Text(unit.en, ", ".join(filter(None, (symbol, unit.ru))))


def _at_input(answer: Summary, value: float) -> Text:
    unit = answer["input"]["unit"]
    return figure(round(value, 6), 5) + ("°" if unit == "deg" else join(" ", ("", unit_sign(unit))))


def facts(solved: Simulation, answer: Summary) -> Facts:
    titles = _titles(solved)
    swept = answer["input"]
    turns = swept["unit"] == "deg"
    rows: list[tuple[Words, object]] = [
        (
            (msg("Input {joint}") if turns else msg_in("facts", "Input {joint}")).format(
                joint=swept["joint"]
            ),
            join(" … ", (_at_input(answer, x) for x in (swept["start"], swept["end"]))),
        ),
        (
            speed_label(turns),
            figure(answer["speed"], 5)
            + " "
            + _UNITS["omega" if turns else "vx"].format(length=unit_sign(answer["units"])),
        ),
        (msg("Grashof type"), answer["grashof"] and answer["grashof"]["title"]),
    ]
    if assembly := answer["assembly"]:
        which = msg("{number} of {count}", **assembly) if assembly["count"] else assembly["number"]
        rows.append((msg("Assembly"), which))
    for angle in answer["transmission"]:
        label = msg("Transmission angle at {joint}")
        ends = join(" … ", (decimal(x, ".1f") + "°" for x in (angle["min"], angle["max"])))
        rows.append((label.format(joint=angle["joint"]), ends))
    places: dict[Text, list[Text]] = {}
    for point in answer["dead_points"]:
        kind = DEAD_POINTS[point["kind"]]
        label = join(
            ": ", (Text(kind.en.capitalize(), kind.ru.capitalize()), link_names(point["links"], titles))
        )
        places.setdefault(label, []).append(_at_input(answer, point["input"]))
    rows += [(label, join("; ", inputs)) for label, inputs in places.items()]
    for effort in answer["efforts"]:
        ends = join(" … ", (figure(x) for x in (effort["min"], effort["max"])))
        rows.append(
            (
                _EFFORTS[effort["unit"]].format(joint=effort["joint"]),
                ends + " " + EFFORT_UNITS[effort["unit"]],
            )
        )
    if (error := answer["power_balance_error"]) is not None:
        rows.append((msg("Power balance error"), decimal(round(error, 12), ".1g")))
    return Facts(rows)


def speed_label(turns: bool) -> Text:
    if turns:
        return msg("Angular speed of the input")
    return msg("Speed of the input")


def reactions(solved: Simulation, answer: Summary) -> Table:
    titles = _titles(solved)
    headings = (
        msg("Joint"),
        msg("Links"),
        msg("Peak force, N"),
        msg("At input"),
        msg("Undetermined"),
        msg("Select a pair"),
    )
    rows = [
        (
            x["joint"],
            link_names(x["links"], titles),
            figure(x["peak"], 5) + " → ∞" * x["unbounded"],
            _at_input(answer, x["input"]),
            [name.rpartition(".")[2] for name in x["undetermined"]],
            _selection(x),
        )
        for x in answer["reactions"]
    ]
    return Table(headings, rows).without_empty_columns()


def _selection(reaction: Reaction) -> Link | None:
    motion, load = reaction["complex"], figure(reaction["peak"]).en
    if not motion or reaction["peak"] <= _LEAST_LOAD:
        return None
    state = {"motion": motion, "load": f"{load} N"}
    return Link(msg("select"), "selection", state, f"kb select {motion} --load {load}N")
