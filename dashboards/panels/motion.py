"""A mechanism in motion: its animation, sliders for its lengths, plots, forces and downloads."""

import math
import re
from typing import Any, NamedTuple

import streamlit as st

from kb.api import motion
from kb.api.motion import operations as asked
from kb.api.motion import report
from kb.api.motion.inputs import count_assemblies, given_inputs, possible_inputs
from kb.drawing.animation import to_html
from kb.drawing.motion_plots import plot, subjects
from kb.errors import KbError
from kb.kinematics.assembling.lengths import adjustable_lengths, fit_lengths
from kb.kinematics.inputs import NoMotionError
from kb.model.mechanism import Mechanism
from kb.simulation.simulation import Simulation
from kb.text import msg
from kb.units import unit_sign

from .. import options, state
from ..language import language, plain, t
from ..messages import errors_shown, show_notes
from ..report import show_report

MAX_ANIMATED_JOINTS = 400
_MOST_SLIDERS = 16
_MOST_JOINTS_WITH_SLIDERS = 60
_LENGTH = "length."


class _Asked(NamedTuple):
    drive: tuple[str, ...]
    """Empty for the file's own."""
    speed: str
    assembly: int | None


_AS_DRAWN = _Asked((), "1", None)


def show(mechanism: Mechanism) -> None:
    if len(mechanism.joints) > MAX_ANIMATED_JOINTS:
        limit = msg("Mechanisms of up to {n} joints are animated. For a larger one, use kb simulate.")
        st.info(t(limit.format(n=MAX_ANIMATED_JOINTS)))
        return
    description = mechanism.model_dump_json()
    # On the workbench, the sliders of one mechanism must not carry over to the next.
    if st.session_state.get("in_motion", description) != description and "name" not in st.query_params:
        _forget_lengths()
        for option in (asked.DRIVE, asked.ASSEMBLY, asked.AT):
            st.query_params.pop(option.name, None)
    st.session_state["in_motion"] = description
    sketch, lengths = _adjustable(description, mechanism)
    with st.container(horizontal=True):
        wanted = _inputs(sketch, _assemblies(description, mechanism))
        at = options.text(asked.AT, placeholder="30; 85").strip()
    rows = st.container()
    picture, controls = st.columns([5, 2], gap="large")
    with controls:
        changed = _sliders(sketch, lengths)
    key = repr((description, changed))
    moved = sketch.model_copy(update={"lengths": changed}) if changed else mechanism
    try:
        solved = _solved(key, moved, wanted)
    except KbError as error:
        as_drawn = isinstance(error, NoMotionError) or (wanted == _AS_DRAWN and not changed)
        (picture.info if as_drawn else picture.error)(plain(error.text))
        return
    if at:
        with rows, errors_shown():
            _rows(_solved(key, moved, wanted, at))
    page = _page(repr((key, wanted)), language(), solved)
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
        show_report([report.facts(solved, summary)])
        if not summary["reactions"]:
            st.caption(plain(msg("With [bodies] or [loads] in its file, the joints' forces are found too.")))
    show_report([report.reactions(solved, summary)])
    _downloads(solved, page)


@st.cache_resource(max_entries=32, show_spinner=False)
def _adjustable(description: str, _mechanism: Mechanism) -> tuple[Mechanism, dict[tuple[str, ...], float]]:
    sketch = fit_lengths(_mechanism)
    can_move = sketch.has_geometry and len(sketch.joints) <= _MOST_JOINTS_WITH_SLIDERS
    return sketch, adjustable_lengths(sketch, _MOST_SLIDERS) if can_move else {}


@st.cache_resource(max_entries=16, show_spinner=False)
def _solved(key: str, _mechanism: Mechanism, wanted: _Asked, at: str | None = None) -> Simulation:
    return motion.solve(_mechanism, speed=wanted.speed, drive=wanted.drive, at=at, assembly=wanted.assembly)


@st.cache_resource(max_entries=32, show_spinner=False)
def _assemblies(description: str, _mechanism: Mechanism) -> int:
    return count_assemblies(_mechanism) if len(_mechanism.joints) <= _MOST_JOINTS_WITH_SLIDERS else 1


@st.cache_resource(max_entries=16, show_spinner=False)
def _page(key: str, lang: str, _solved: Simulation) -> str:
    return to_html(_solved.motion, lang)


def _inputs(mechanism: Mechanism, assemblies: int) -> _Asked:
    given = given_inputs(mechanism)
    # The address parts the names with commas.
    offered = {name: name for name in possible_inputs(mechanism) if "," not in name}
    drive = given
    if offered and set(given) <= offered.keys():
        drive = options.choices(asked.DRIVE, offered, given, placeholder=t(msg("Choose")))
    speed = options.text(asked.SPEED, placeholder=t(msg("1, or 80 rpm")))
    assembly = 1
    if assemblies > 1:
        of = msg("{number} of {count}")
        numbers = {str(i): of.format(number=i, count=assemblies) for i in range(1, assemblies + 1)}
        assembly = int(options.choice(asked.ASSEMBLY, numbers))
    return _Asked(
        () if drive == given else tuple(drive), speed.strip() or "1", assembly if assembly > 1 else None
    )


def _rows(solved: Simulation) -> None:
    show_report([report.numbers(report.main_columns(solved), solved, motion.summary(solved))])


def _sliders(mechanism: Mechanism, lengths: dict[tuple[str, ...], float]) -> dict[str, float]:
    """The lengths that the visitor has changed."""
    if not lengths:
        if mechanism.has_geometry and len(mechanism.joints) <= _MOST_JOINTS_WITH_SLIDERS:
            st.caption(t(msg("No distance between its hinges can change on its own, so it has no sliders.")))
        return {}
    changed: dict[str, float] = {}
    st.caption(t(msg("Lengths, ")) + t(unit_sign(mechanism.units)))
    with st.container(height=400 if len(lengths) > 4 else "content", border=len(lengths) > 4, gap="xsmall"):
        for keys, length in lengths.items():
            digits = 2 - math.floor(math.log10(length))
            low, drawn, high = (float(round(length * share, digits)) for share in (0.4, 1, 2))
            look: dict[str, Any] = {
                "step": 10.0**-digits,
                "format": state.slider_format(digits),
            }
            value = state.number(_LENGTH + keys[0], plain(" = ".join(keys)), drawn, low, high, **look)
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
