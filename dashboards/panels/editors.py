"""Editing a mechanism as a table of joints or as its file. Each editor returns the mechanism once applied."""

from typing import Any

import pandas as pd
import streamlit as st

from kb.formats import files, table
from kb.model.joints.types import JOINT_TYPES
from kb.model.mechanism import Mechanism
from kb.pairs.catalogue import all_pairs
from kb.text import msg, verbatim
from kb.units import METRES_PER_UNIT, unit_sign

from ..language import t
from ..messages import errors_shown

_VECTOR = msg("Two or three numbers, such as 0 0 1")
# The columns in the order shown, with a title and a hint each.
_COLUMNS = {
    "joint": (msg("Joint"), None),
    "type": (msg("Type"), msg("A named type or a pair's code")),
    "link1": (msg("Link 1"), None),
    "link2": (msg("Link 2"), None),
    **{axis: (verbatim(axis), None) for axis in "xyz"},
    "driven": (msg("Driven"), None),
    "axis": (msg("Axis"), _VECTOR),
    "stroke": (msg("Stroke"), msg("A length, or degrees")),
    "limits": (msg("Limits"), msg("Two angles or lengths from the drawn pose")),
    "drives": (
        msg("Driven freedoms"),
        msg("Each with its stroke, such as {example}", example="Tx = 40 | Rz = 30"),
    ),
    "more_links": (msg("More links"), msg("Of a compound hinge")),
    "axis2": (msg("Axis 2"), _VECTOR),
    "normal": (msg("Normal"), _VECTOR),
    "pitch": (msg("Pitch"), msg("Length per turn")),
    "centres": (msg("Centres"), msg("Of a cam or a gear")),
    "profile": (msg("Profile"), msg("Points round a cam")),
    "law": (msg("Motion law"), msg("Of a cam's follower")),
    "phase": (msg("Phase"), msg("Degrees into the law")),
    "teeth": (msg("Teeth"), msg("Of both wheels")),
    "module": (msg("Module"), None),
    "pressure_angle": (msg("Pressure angle"), None),
    "rate": (msg("Rate"), msg("Among several inputs")),
    "crowned": (msg("Crowned"), msg("Point contact")),
    "drawn_position": (msg("Drawn at"), msg("A robot's own coordinate in the drawn pose")),
    "actuators": (msg("Actuators"), msg("As a robot file gave them")),
}
_NUMBERS = ("x", "y", "z", "pitch", "rate", "stroke", "phase", "module", "pressure_angle", "drawn_position")
_FLAGS = ("driven", "crowned")
_WIDTHS = {"joint": 75, "type": 130, "link1": 105, "link2": 105, "x": 85, "y": 85, "z": 85, "driven": 90}


def joints_frame(mechanism: Mechanism) -> pd.DataFrame:
    """Typed columns, since the editor guesses wrongly at empty ones."""
    frame = pd.DataFrame(table.to_rows(mechanism), columns=table.COLUMNS, dtype=object)
    kinds = dict.fromkeys(_NUMBERS, "float64") | dict.fromkeys(_FLAGS, "bool")
    return frame.astype({column: kinds.get(column, "string") for column in frame})


def rows_of(frame: pd.DataFrame) -> list[dict[str, Any]]:
    return frame.astype(object).where(frame.notna(), None).to_dict("records")


def undriven(rows: list[dict[str, Any]], before: Mechanism) -> list[dict[str, Any]]:
    """Clearing the box of a joint clears its driven freedoms too, which would tick it again."""
    was_driven = {name for name, joint in before.joints.items() if joint.driven}
    return [
        row | {"drives": None} if row["joint"] in was_driven and not row["driven"] else row for row in rows
    ]


def _column(name: str) -> Any:
    title, hint = _COLUMNS.get(name, (name, None))
    options = {"label": t(title), "help": t(hint), "width": _WIDTHS.get(name)}
    if name == "type":
        titles = {key: t(kind.title) for key, kind in JOINT_TYPES.items()}
        kinds = [*JOINT_TYPES, *(pair.code for pair in all_pairs())]
        return st.column_config.SelectboxColumn(
            options=kinds, format_func=lambda kind: titles.get(str(kind), kind), default="revolute", **options
        )
    if name in _FLAGS:
        return st.column_config.CheckboxColumn(default=False, **options)
    return (st.column_config.NumberColumn if name in _NUMBERS else st.column_config.TextColumn)(**options)


def edit_table(mechanism: Mechanism, key: str) -> Mechanism | None:
    """Points, couplings, bodies, loads and words stay as they are."""
    frame = joints_frame(mechanism)
    with st.form(f"table:{key}", border=False):
        edited = st.data_editor(
            frame,
            key=f"joints:{key}",
            num_rows="dynamic",
            hide_index=True,
            placeholder="",
            column_order=[name for name in dict.fromkeys([*_COLUMNS, *frame]) if name in frame],
            column_config={name: _column(name) for name in frame},
        )
        with st.container(horizontal=True, vertical_alignment="bottom"):
            ground = st.text_input(t(msg("Ground")), mechanism.ground, key=f"ground:{key}", width=150)
            units = list(METRES_PER_UNIT)
            unit = st.selectbox(
                t(msg("Units")),
                units,
                units.index(mechanism.units),
                format_func=lambda unit: t(unit_sign(unit)),
                key=f"units:{key}",
                width=110,
            )
            applied = st.form_submit_button(t(msg("Apply")), key="apply_table", type="primary")
    if applied:
        with errors_shown():
            return table.from_rows(
                undriven(rows_of(edited), mechanism), mechanism, ground=ground.strip(), units=unit
            )
    return None


def edit_text(mechanism: Mechanism, key: str) -> Mechanism | None:
    with st.form(f"text:{key}", border=False):
        st.html(
            "<style>[class*='st-key-toml'] textarea {font: .8rem/1.5 monospace; white-space: pre}</style>"
        )
        text = st.text_area(
            "TOML",
            files.write_bytes(mechanism, ".toml").decode(),
            key=f"toml:{key}",
            height=340,
            label_visibility="collapsed",
        )
        applied = st.form_submit_button(t(msg("Apply")), key="apply_text", type="primary")
    if applied:
        with errors_shown():
            return files.read_bytes(text.encode(errors="replace"), "mechanism.toml")
    return None
