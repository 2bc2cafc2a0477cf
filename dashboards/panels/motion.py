"""A mechanism in motion: its animation, sliders for its lengths, plots, forces and downloads."""

import math
import re
from html import escape
from typing import Any

import streamlit as st

from kb.api import motion
from kb.drawing.animation import to_html
from kb.drawing.motion_plots import plot, subjects
from kb.errors import KbError
from kb.kinematics.assembling.lengths import adjustable_lengths, fit_lengths
from kb.kinematics.inputs import NoMotionError
from kb.kinematics.trajectory import length_unit
from kb.model.mechanism import Mechanism
from kb.simulation.simulation import Simulation
from kb.text import decimal, msg, signed

from .. import state
from ..language import language, plain, t
from ..messages import show_notes
from ..navigation import href

MAX_ANIMATED_JOINTS = 400
_MOST_SLIDERS = 16
_MOST_JOINTS_WITH_SLIDERS = 60
_LENGTH = "length."
_TABLE_STYLE = """<style>
.kb-motion {overflow-x: auto; margin-bottom: 1rem}
.kb-motion table {border-collapse: collapse; width: 100%; font-size: .9rem}
.kb-motion th {text-align: left; font-weight: 600}
.kb-motion :is(th, td) {padding: .3rem .6rem .3rem 0; border-bottom: 1px solid #8883; vertical-align: top}
.kb-motion a {color: #3b82f6}
</style>"""


def show(mechanism: Mechanism) -> None:
    if len(mechanism.joints) > MAX_ANIMATED_JOINTS:
        limit = msg("Mechanisms of up to {n} joints are animated. For a larger one, use kb simulate.")
        st.info(t(limit.format(n=MAX_ANIMATED_JOINTS)))
        return
    description = mechanism.model_dump_json()
    # On the workbench, the sliders of one mechanism must not carry over to the next.
    if st.session_state.get("in_motion", description) != description and "name" not in st.query_params:
        _forget_lengths()
        st.query_params.pop("drive", None)
    st.session_state["in_motion"] = description
    sketch, lengths = _adjustable(description, mechanism)
    picture, controls = st.columns([5, 2], gap="large")
    with controls:
        drive, speed = _inputs(sketch)
        changed = _sliders(sketch, lengths)
    key = repr((description, changed, drive, speed))
    try:
        solved = _solved(key, sketch.model_copy(update={"lengths": changed}), drive, speed)
    except KbError as error:
        as_drawn = isinstance(error, NoMotionError) or not (drive or changed)
        (picture.info if as_drawn else picture.error)(plain(error.text))
        return
    page = _page(key, language(), solved)
    with picture:
        st.iframe(page, height=500, alt=t(msg("The mechanism in motion")))
        if not solved.motion.plane:
            st.caption(t(msg("Drag to turn the view.")), text_alignment="center")
    summary = motion.summary(solved)
    show_notes(summary["notes"])
    plots, facts = st.columns([3, 2], gap="large")
    with plots:
        _plots(solved)
    with facts:
        st.html(_TABLE_STYLE + _facts(summary) + _reactions(summary))
    _downloads(solved, page)


@st.cache_resource(max_entries=32, show_spinner=False)
def _adjustable(description: str, _mechanism: Mechanism) -> tuple[Mechanism, dict[tuple[str, ...], float]]:
    sketch = fit_lengths(_mechanism)
    can_move = sketch.has_geometry and len(sketch.joints) <= _MOST_JOINTS_WITH_SLIDERS
    return sketch, adjustable_lengths(sketch, _MOST_SLIDERS) if can_move else {}


@st.cache_resource(max_entries=16, show_spinner=False)
def _solved(key: str, _mechanism: Mechanism, drive: list[str], speed: float) -> Simulation:
    return motion.solve(_mechanism, speed=speed, drive=drive)


@st.cache_resource(max_entries=16, show_spinner=False)
def _page(key: str, lang: str, _solved: Simulation) -> str:
    return to_html(_solved.motion, lang)


def _inputs(mechanism: Mechanism) -> tuple[list[str], float]:
    driven = [name for name, joint in mechanism.joints.items() if joint.driven]
    usable = [name for name in motion.drivable_joints(mechanism) if "," not in name]
    if not usable:
        return driven, 1.0
    drive = driven
    if set(driven) <= set(usable):
        label, placeholder = t(msg("Driven joints")), t(msg("Choose"))
        drive = (
            state.choices("drive", label, {x: x for x in usable}, driven, placeholder=placeholder) or driven
        )
    slides = bool(drive) and mechanism.joints[drive[0]].type == "prismatic"
    label = t(
        msg("Speed of the input, {unit}/s", unit=length_unit(mechanism.units))
        if slides
        else msg("Speed of the input, rad/s")
    )
    return drive, state.number("speed", label, 1.0, -1e6, 1e6, st.number_input, step=1.0, format="%g")


def _sliders(mechanism: Mechanism, lengths: dict[tuple[str, ...], float]) -> dict[str, float]:
    """The lengths that the visitor has changed."""
    if not lengths:
        if mechanism.has_geometry and len(mechanism.joints) <= _MOST_JOINTS_WITH_SLIDERS:
            st.caption(t(msg("No distance between its hinges can change on its own, so it has no sliders.")))
        return {}
    changed: dict[str, float] = {}
    st.caption(t(msg("Lengths, ")) + t(length_unit(mechanism.units)))
    with st.container(height=330 if len(lengths) > 4 else "content", border=len(lengths) > 4, gap="xsmall"):
        for keys, length in lengths.items():
            digits = 2 - math.floor(math.log10(length))
            low, drawn, high = (float(round(length * share, digits)) for share in (0.4, 1, 2))
            options: dict[str, Any] = {"step": 10.0**-digits, "format": f"%.{max(digits, 0)}f"}
            value = state.number(_LENGTH + keys[0], plain(" = ".join(keys)), drawn, low, high, **options)
            if value != drawn:
                changed |= dict.fromkeys(keys, value)
    st.button(t(msg("Back to the drawing")), on_click=_forget_lengths, disabled=not changed)
    return changed


def _forget_lengths() -> None:
    for key in [key for key in st.query_params if key.startswith(_LENGTH)]:
        del st.query_params[key]


def _downloads(solved: Simulation, page: str) -> None:
    stem = re.sub(r"[^\w-]+", "-", solved.motion.mechanism.name)
    files: dict[str, tuple[str, Any, str]] = {
        "csv": (t(msg("Table, CSV")), lambda: motion.to_csv(solved.table), "text/csv"),
        "dxf": (t(msg("Paths, DXF")), lambda: motion.to_dxf(solved), "image/vnd.dxf"),
        "svg": (t(msg("Paths, SVG")), lambda: motion.to_svg(solved), "image/svg+xml"),
        "html": (t(msg("Animation, HTML")), lambda: page, "text/html"),
    }
    has_paths = bool(motion.traced_paths(solved))
    with st.container(horizontal=True):
        for extension, (label, make, mime) in files.items():
            if has_paths or extension not in ("dxf", "svg"):
                name = f"{stem}-motion.{extension}"
                st.download_button(label, make, name, mime, on_click="ignore", icon=":material/download:")


def _plots(solved: Simulation) -> None:
    if offered := subjects(solved):
        chosen = state.choice("plot", t(msg("Plot")), {key: title for key, (title, _) in offered.items()})
        figure = plot(solved, offered[chosen][1], language())
        st.plotly_chart(figure, key="motion-plot", config={"displayModeBar": False})


def _number(value: float, form: str) -> str:
    return signed(t(decimal(value, "z" + form)))


def _at_input(summary: motion.Summary, value: float) -> str:
    unit = summary["input"]["unit"]
    return _number(round(value, 6), ".4g") + ("°" if unit == "deg" else f"\u00a0{t(length_unit(unit))}")


def _table(rows: list[list[str]], headings: list[str]) -> str:
    """Of cells that are HTML already."""
    head = "".join(f"<th>{heading}</th>" for heading in headings)
    body = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in rows)
    return f'<div class="kb-motion"><table><tr>{head}</tr>{body}</table></div>'


def _facts(summary: motion.Summary) -> str:
    swept = summary["input"]
    ends = " … ".join(_at_input(summary, x) for x in (swept["start"], swept["end"]))
    facts = [(t(msg("Input")) + f" {swept['joint']}", ends)]
    if summary["grashof"]:
        facts.append((t(msg("Grashof type")), t(summary["grashof"]["title"])))
    for angle in summary["transmission"]:
        ends = " … ".join(_number(x, ".1f") + "°" for x in (angle["min"], angle["max"]))
        facts.append((t(msg("Transmission angle at ")) + angle["joint"], ends))
    places: dict[str, list[str]] = {}
    for point in summary["dead_points"]:
        label = f"{t(motion.DEAD_POINTS[point['kind']]).capitalize()}: {', '.join(point['links'])}"
        places.setdefault(label, []).append(_at_input(summary, point["input"]))
    facts += [(label, "; ".join(inputs)) for label, inputs in places.items()]
    for effort in summary["efforts"]:
        ends = " … ".join(_number(x, ".4g") for x in (effort["min"], effort["max"]))
        unit = t(motion.EFFORT_UNITS[effort["unit"]])
        what = msg("Driving force at {joint}") if effort["unit"] == "N" else msg("Driving torque at {joint}")
        facts.append((t(what.format(joint=effort["joint"])), f"{ends}\u00a0{unit}"))
    return _table([[escape(label), escape(value)] for label, value in facts], [])


def _reactions(summary: motion.Summary) -> str:
    if not summary["reactions"]:
        advice = t(msg("With [bodies] or [loads] in its file, the joints' forces are found too."))
        return f'<p style="opacity:.65;font-size:.85rem">{advice}</p>'
    rows = []
    for reaction in summary["reactions"]:
        peak = _number(float(f"{reaction['peak']:.4g}"), ".10g") + "\u00a0→\u00a0∞" * reaction["unbounded"]
        if any(".f" in column[-3:] for column in reaction["undetermined"]):
            peak += t(msg(" (undetermined)"))
        link = ""
        if reaction["complex"] and reaction["peak"] > 1e-3:
            address = href("selection", motion=reaction["complex"], load=f"{reaction['peak']:.4g} N")
            link = f'<a href="{escape(address)}">{t(msg("Select a pair"))}</a>'
        rows.append([escape(reaction["joint"]), peak, _at_input(summary, reaction["input"]), link])
    return _table(rows, [t(msg("Joint")), t(msg("Peak force, N")), t(msg("At")), ""])
