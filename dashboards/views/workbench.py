"""The workbench: a visitor's own mechanism, to edit, analyse, rationalize, move and keep."""

import streamlit as st

from kb.api import stored
from kb.formats import files
from kb.formats.registry import all_formats
from kb.model.mechanism import Mechanism
from kb.resources import read_seed
from kb.text import msg

from .. import state
from ..bench import Bench, visitors_bench
from ..language import plain, t
from ..messages import errors_shown, show_notes
from ..panels import analysis, editors, keeping, motion, rationalize, scheme

_FIRST_EXAMPLE = "mechanisms/four-bar.toml"
_TABS = {
    "analysis": msg("Analysis"),
    "edit": msg("Edit"),
    "cure": msg("Remove overconstraint"),
    "motion": msg("Motion"),
    "keep": msg("Save or export"),
}
# The uploader's own words are English in every language.
_UPLOADER_STYLE = """<style>
[data-testid='stFileUploaderDropzoneInstructions'] {display: none}
[data-testid='stFileUploaderDropzone'] button p {font-size: 0}
[data-testid='stFileUploaderDropzone'] button p::after {content: 'LABEL'; font-size: .875rem}
</style>"""


def show() -> None:
    st.title(t(msg("Workbench")))
    bench = visitors_bench()
    asked = st.query_params.get("from")
    if asked and asked != bench.origin:
        with errors_shown():
            bench.open_stored(asked)
    if not bench.history:
        # From its file, so that the workbench opens with the database down.
        bench.history.append(Mechanism.from_dict(read_seed(_FIRST_EXAMPLE)))
    if chosen := st.session_state.get(f"start:{bench.revision}"):
        with errors_shown():
            bench.open_stored(chosen)
    sources, picture = st.columns(2, gap="large")
    with sources:
        _upload(bench)
        starting = st.container()
        _heading(bench)
    with picture:
        scheme.show(bench.mechanism, bench.changed_joints, still=st.query_params.get("tab") == "motion")
    show_notes(bench.mechanism.notes)
    tab = state.choice(
        "tab", t(msg("Section")), _TABS, widget=st.segmented_control, label_visibility="collapsed"
    )
    with errors_shown():
        _show_tab(tab, bench)
    # Last, so that the rest of the page does not wait for a database that is slow to fail.
    with starting:
        _start_from_stored(bench)


def _take(bench: Bench, mechanism: Mechanism | None, is_edit: bool = True) -> None:
    if mechanism is not None:
        bench.put(mechanism, seen=bench.seen if is_edit else None)
        st.rerun()


def _undo_button(bench: Bench, key: str) -> None:
    label, is_first = t(msg("Undo")), len(bench.history) < 2
    st.button(label, key=key, icon=":material/undo:", on_click=bench.undo, disabled=is_first)


def _heading(bench: Bench) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(plain(bench.mechanism.name), anchor=False, width="content")
        _undo_button(bench, "undo")
    st.caption(
        t(msg("Only you see it. Closing or reloading the page loses it, unless you save or download it."))
    )


def _upload(bench: Bench) -> None:
    st.html(_UPLOADER_STYLE.replace("LABEL", t(msg("Choose or drop a file"))))
    with errors_shown():
        # A format is told by content, so no extension is turned away.
        file = st.file_uploader(
            t(msg("Open a file: ")) + ", ".join(form.title for form in all_formats()),
            key=f"upload:{bench.revision}",
        )
        if file is not None:
            _take(bench, files.read_bytes(file.getvalue(), file.name), is_edit=False)


def _start_from_stored(bench: Bench) -> None:
    with errors_shown():
        titles = {
            entry["key"]: t(entry["title"]) if entry["origin"] == "catalogue" else f"★ {entry['name']}"
            for entry in stored.list_mechanisms()
        }
        st.selectbox(
            t(msg("or start from a stored mechanism")),
            titles,
            None,
            format_func=titles.__getitem__,
            key=f"start:{bench.revision}",
            placeholder=t(msg("Choose or type")),
        )


def _editors(bench: Bench) -> None:
    as_table, as_text = st.tabs([t(msg("Table of joints")), t(msg("File (TOML)"))])
    with as_table, errors_shown():
        _take(bench, editors.edit_table(bench.mechanism, str(bench.revision)))
    with as_text, errors_shown():
        _take(bench, editors.edit_text(bench.mechanism, str(bench.revision)))


def _show_tab(tab: str, bench: Bench) -> None:
    # The reader's notes tell of this visitor's file, and the panels keep their answers for all visitors.
    mechanism = Mechanism.model_construct(**dict(bench.mechanism))
    if tab == "analysis":
        analysis.show(mechanism)
    elif tab == "edit":
        _editors(bench)
        analysis.show(mechanism)
    elif tab == "cure":
        if changed := bench.changed_joints:
            with st.container(horizontal=True, vertical_alignment="center"):
                names = plain(", ".join(changed[:12])) + "…" * (len(changed) > 12)
                st.markdown(f"{t(msg('Just changed'))}: {names}", width="content")
                _undo_button(bench, "undo_option")
        _take(bench, rationalize.show(mechanism))
    elif tab == "motion":
        motion.show(mechanism)
    else:
        saving, downloading = st.columns(2, gap="large")
        with downloading:  # First, as it needs no database.
            keeping.download(mechanism)
        with saving:
            keeping.save(mechanism, bench)
