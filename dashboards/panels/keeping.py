"""Keeping a mechanism: as a file, or among the user's own in the catalogue."""

import re
from typing import Any

import streamlit as st

from kb.api import stored
from kb.formats import files
from kb.formats.registry import all_formats
from kb.model.mechanism import Mechanism
from kb.text import msg

from .. import state
from ..access import may_write
from ..language import plain, t
from ..messages import errors_shown, show_notes
from ..navigation import link


def download(mechanism: Mechanism) -> None:
    """Only the chosen format is written."""
    titles = {form.title: form.extensions[0] for form in all_formats()}
    offered = {title.lower(): title for title in titles}
    title = offered[state.choice("format", t(msg("Format")), offered, widget=st.pills, wrap=True)]
    with errors_shown():
        data, notes = files.write(mechanism, titles[title])
        st.download_button(
            t(msg("Download {title}", title=title)),
            data,
            file_name=(re.sub(r"[^\w.-]+", "-", mechanism.name).strip(".-") or "mechanism") + titles[title],
            on_click="ignore",
            icon=":material/download:",
        )
        show_notes(notes)


def save(mechanism: Mechanism) -> None:
    if not may_write():
        st.caption(t(msg("This dashboard is read-only: download the mechanism to keep it.")))
        return
    origins = {(entry["origin"], entry["name"]) for entry in stored.list_mechanisms()}
    offered = f"my-{mechanism.name}" if ("catalogue", mechanism.name) in origins else mechanism.name
    name = st.text_input(t(msg("Save as")), offered, key=f"save_as:{offered}").strip()
    is_taken = ("user", name) in origins
    # The key changes after each save, so that consent to replace is given anew.
    saves = st.session_state.get("saves", 0)
    replace = is_taken and st.checkbox(
        plain(msg("Replace my stored {name}", name=name)),
        key=f"replace:{name}:{saves}",
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        pressed = st.button(
            t(msg("Save")),
            key="save",
            type="primary",
            icon=":material/save:",
            disabled=is_taken and not replace,
        )
        if is_taken:
            remove(f"user/{name}")
            link("mechanism", msg("Open its page"), name=f"user/{name}")
    if pressed:
        with errors_shown():
            change = stored.add(_renamed(mechanism, name), replace=replace)
            st.session_state["saves"] = saves + 1
            st.session_state["kept"] = msg("Saved as {name}."), change
            st.rerun()
    show_outcome()


def _renamed(mechanism: Mechanism, name: str) -> Mechanism:
    """A copy goes by its own name: under the original's title, the two could not be told apart."""
    description: dict[str, Any] = mechanism.to_dict() | {"name": name}
    title = mechanism.about.title
    is_borrowed = any(
        title == entry["title"] for entry in stored.list_mechanisms() if entry["key"] != f"user/{name}"
    )
    if is_borrowed:
        del description["about"]["title"]
    return Mechanism.from_dict(description)


def remove(key: str) -> None:
    """A button that asks before it removes one of the user's own."""
    if may_write():
        with st.popover(t(msg("Remove")), icon=":material/delete:"):
            st.write(t(msg("It will be gone from the catalogue for good.")))
            if st.button(t(msg("Yes, remove it")), key="remove", type="primary"):
                st.session_state["kept"] = (
                    msg("Removed {name}."),
                    stored.remove(key),
                )
                st.rerun()


def show_outcome() -> bool:
    """Say once what was just saved or removed; False if nothing was."""
    if "kept" not in st.session_state:
        return False
    message, change = st.session_state.pop("kept")
    st.success(plain(message.format(name=change["name"])), icon=":material/check:")
    show_notes(change["notes"])
    return True
