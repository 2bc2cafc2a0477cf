"""Plots of a simulation's columns against its input."""

from collections.abc import Sequence
from html import escape
from itertools import cycle

import numpy as np
import plotly.graph_objects as go

from kb.drawing.scheme_styles import INK, LINK_COLOURS
from kb.model.link_names import link_titles
from kb.simulation.simulation import Simulation
from kb.text import Text, msg
from kb.units import unit_sign

Panel = tuple[Text, list[str]]
"""An axis title, and the columns drawn against it."""

_GAP = 0.07


def subjects(solved: Simulation) -> dict[str, tuple[Text, list[Panel]]]:
    """All that can be plotted, the likeliest first: a key, a title and its panels."""
    mechanism, names = solved.motion.mechanism, solved.table.names
    unit, letters = unit_sign(mechanism.units), solved.motion.coordinates
    of_a_place = (
        msg("Position, {u}", u=unit),
        msg("Velocity, {u}/s", u=unit),
        msg("Acceleration, {u}/s²", u=unit),
    )
    of_a_link = {
        "angle": msg("Angle, °"),
        "omega": msg("ω, rad/s"),
        "alpha": msg("α, rad/s²"),
    }

    titles = link_titles(mechanism.links, mechanism.name)

    def place(name: str, title: Text) -> tuple[Text, list[Panel]]:
        columns = ([f"{name}.{prefix}{x}" for x in letters] for prefix in ("", "v", "a"))
        return title.format(name=name), list(zip(of_a_place, columns, strict=True))

    found = {f"point:{name}": place(name, msg("Point {name}")) for name in mechanism.points}
    for link in reversed(mechanism.links[1:]):
        panels = [(title, [f"{link}.{suffix}"]) for suffix, title in of_a_link.items()]
        found[f"link:{link}"] = msg("Link {name}", name=titles[link]), panels
    found |= {f"joint:{name}": place(name, msg("Joint {name}")) for name in reversed(mechanism.joints)}
    moving = [
        key for key, (_, panels) in found.items() if any(np.ptp(solved.table[x]) > 1e-9 for x in panels[0][1])
    ]
    found = {key: found[key] for key in sorted(moving, key=lambda key: _rank(solved, key))}
    if angles := [name for name in names if name.endswith(".transmission")]:
        found["transmission"] = (
            msg("Transmission angles"),
            [(msg("Transmission angle, °"), angles)],
        )
    efforts = [
        (
            msg("Effort, N·m") if x.turning else msg("Effort, N"),
            [f"{x.name}.effort"],
        )
        for x in solved.motion.drive.inputs
    ]
    if solved.efforts:
        is_torque = solved.motion.drive.lead.turning
        torque, force = (
            msg("Driving torque"),
            msg("Driving force"),
        )
        found["effort"] = torque if is_torque else force, efforts
    for name in (name[:-3] for name in names if name.endswith(".fx")):
        kinds = (("f", msg("Force, N")), ("m", msg("Moment, N·m")))
        panels = [(title, [c for x in "xyz" if (c := f"{name}.{kind}{x}") in names]) for kind, title in kinds]
        found[f"reaction:{name}"] = (
            msg("Reaction in {name}", name=name),
            [p for p in panels if p[1]],
        )
    return found


def _rank(solved: Simulation, key: str) -> int:
    """Traced points, then outputs on the ground, then the rest."""
    mechanism, (kind, name) = solved.motion.mechanism, key.split(":", 1)
    outputs = {
        name: joint
        for name, joint in mechanism.joints.items()
        if mechanism.ground in joint.links and not joint.driven
    }
    is_output = name in outputs if kind == "joint" else any(name in joint.links for joint in outputs.values())
    return 0 if kind == "point" else 1 if is_output else 2


def plot(solved: Simulation, panels: Sequence[Panel], lang: str) -> go.Figure:
    table, motion = solved.table, solved.motion
    figure, height = go.Figure(), (1 + _GAP) / len(panels)
    for row, (title, columns) in enumerate(panels, 1):
        axis = "" if row == 1 else str(row)
        for name, colour in zip(columns, cycle(LINK_COLOURS)):
            short = name.rpartition(".")[0] if name.endswith(".transmission") else name[-1]
            figure.add_scatter(
                x=table["input"],
                y=table[name].round(10),
                yaxis=f"y{axis}",
                line={"color": colour, "width": 2},
                name=escape(short),
                legendgroup=short,
                showlegend=row == 1 and len(columns) > 1,
                hovertemplate="%{y:.5g}<extra>%{meta}</extra>",
                meta=escape(name),
            )
        figure.layout[f"yaxis{axis}"] = {
            "title": {"text": title(lang), "font": {"size": 12}},
            "domain": [max(0.0, 1 - row * height + _GAP), 1 - (row - 1) * height],
            "range": _range(solved, columns),
            "exponentformat": "power",
        }
    turn = msg("Turn of the input {name}, °")
    travel = msg("Travel of the input {name}, {unit}")
    across = (turn if motion.drive.lead.turning else travel).format(
        name=escape(motion.drive.lead.name), unit=unit_sign(motion.mechanism.units)
    )
    line = {"color": INK, "width": 1, "dash": "dot"}
    return figure.update_layout(
        xaxis={"title": across(lang), "anchor": f"y{len(panels) if len(panels) > 1 else ''}"}
        | ({"dtick": 60} if motion.range.whole_turns and np.ptp(table["input"]) < 361 else {}),
        shapes=[
            {"type": "line", "x0": x.input, "x1": x.input, "yref": "paper", "y0": 0, "y1": 1, "line": line}
            for x in solved.dead_points
            if x.kind != "reversal"
        ],
        height=max(300, min(150 * len(panels), 900)) + 10,
        margin={"l": 10, "r": 10, "t": 25, "b": 10},
        legend={"orientation": "h", "x": 1, "xanchor": "right", "y": 1, "yanchor": "bottom"},
        hovermode="x",
        separators=", " if lang == "ru" else ". ",
    )


def _range(solved: Simulation, columns: list[str]) -> list[float] | None:
    """Leave out the ends where values run away at a limit, which would flatten all the rest."""
    values = np.array([solved.table[name] for name in columns])
    inner = values[:, (cut := max(1, values.shape[1] // 30)) : -cut]
    if not solved.motion.range.limited or np.ptp(values) < 2 * np.ptp(inner) + 1e-9:
        return None
    return [inner.min() - np.ptp(inner) / 4, inner.max() + np.ptp(inner) / 4]
