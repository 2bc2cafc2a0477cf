"""Keeping a mechanism: as a file, or among the user's own in the catalogue."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import streamlit as st

from kb.api import stored
from kb.api.stored import changes
from kb.errors import DatabaseError, KbError, quoted
from kb.formats import files
from kb.formats.registry import written_formats
from kb.model.mechanism import Mechanism
from kb.text import Text, msg

from .. import state
from ..access import may_write
from ..bench import Bench, Seen
from ..language import plain, t
from ..messages import errors_shown, show_error, show_notes
from ..navigation import link


def download(mechanism: Mechanism) -> None:
    """Only the chosen format is written."""
    titles = {form.title: form.extensions[0] for form in written_formats()}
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


def save(mechanism: Mechanism, bench: Bench) -> None:
    if not may_write():
        st.caption(t(msg("This dashboard is read-only: download the mechanism to keep it.")))
        return
    try:
        _saving_form(mechanism, bench)
    except DatabaseError:
        st.session_state.pop("kept", None)
        st.warning(t(msg("It cannot be saved while the database is out of reach: download it to keep it.")))


def _saving_form(mechanism: Mechanism, bench: Bench) -> None:
    offered = _offered_name(mechanism, bench.seen)
    name_key = f"save_as:{offered}"
    name = changes.normal_name(st.text_input(t(msg("Save as")), offered, key=name_key))
    last, is_taken = changes.own_revision(name)
    is_outdated = bench.seen.get(name, last) != last
    if is_outdated:
        _warn_of_newer(bench, name, last, is_taken)
    consent = (
        msg("Replace revision {last} all the same", last=last)
        if is_outdated
        else msg("Replace my stored {name}", name=name)
    )
    # Consent is to replace this one revision, and is asked anew for any other.
    replace = is_taken and st.checkbox(plain(consent), key=f"replace:{name}:{last}")

    def store() -> None:
        """It runs before the page is drawn again, so `last` is the revision that the visitor has seen."""
        typed = changes.normal_name(st.session_state[name_key])
        expected = last if typed == name and (replace or not is_taken) else None
        with outcome_kept():
            change = stored.add(_renamed(mechanism, typed), if_revision=expected)
            bench.seen[change["name"]] = change["revision"]
            words = msg("Saved as {name}, revision {number}.", name=change["name"], number=change["revision"])
            announce(words, change["notes"])

    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            t(msg("Save")),
            key="save",
            type="primary",
            icon=":material/save:",
            disabled=is_taken and not replace,
            on_click=store,
        )
        if is_taken:
            remove(f"user/{name}", last)
            link("mechanism", msg("Open its page"), name=f"user/{name}")
        if last:
            link("mechanism", msg("History"), name=f"user/{name}", tab="history")
    show_outcome()


def _offered_name(mechanism: Mechanism, seen: Seen) -> str:
    if mechanism.name in seen:
        return mechanism.name
    catalogue = {entry["name"] for entry in stored.list_mechanisms(origin="catalogue")}
    return f"my-{mechanism.name}" if mechanism.name in catalogue else mechanism.name


def _warn_of_newer(bench: Bench, name: str, last: int, is_stored: bool) -> None:
    def open_newer() -> None:
        with outcome_kept():
            bench.open_stored(f"user/{name}")

    words = (
        msg(
            "You started from revision {start} of {name}, and revision {last} has been saved since. "
            "Save yours under another name, or open the newer one; Undo then returns to yours."
        )
        if is_stored
        else msg("{name} has been removed since you opened it. Saving stores it again.")
    )
    st.warning(
        plain(words.format(start=bench.seen[name], name=quoted(name), last=last)), icon=":material/warning:"
    )
    if is_stored:
        st.button(t(msg("Open revision {last}", last=last)), key="open_newer", on_click=open_newer)


def _renamed(mechanism: Mechanism, name: str) -> Mechanism:
    """A copy goes by its own name: under the original's title, the two could not be told apart."""
    description: dict[str, Any] = mechanism.to_dict() | {"name": name}
    title = mechanism.about.title
    if title and any(
        title == each["title"] for each in stored.list_mechanisms() if each["key"] != f"user/{name}"
    ):
        del description["about"]["title"]
    return Mechanism.from_dict(description)


def remove(key: str, revision: int | None) -> None:
    """A button that asks before it removes one of the user's own, in the revision that the visitor sees."""

    def erase() -> None:
        with outcome_kept():
            announce(msg("Removed {name}.", name=stored.remove(key, revision)["name"]))

    if may_write():
        with st.popover(t(msg("Remove")), icon=":material/delete:"):
            st.write(t(msg("It will leave the catalogue. Its history can bring it back.")))
            st.button(t(msg("Yes, remove it")), key="remove", type="primary", on_click=erase)


def announce(done: Text, notes: Sequence[Text] = ()) -> None:
    st.session_state["kept"] = done, notes


@contextmanager
def outcome_kept() -> Iterator[None]:
    """For a button's callback, which has no place on the page to show an error."""
    try:
        yield
    except KbError as error:
        st.session_state["kept"] = error


def show_outcome() -> None:
    """Say once what was just saved, removed or brought back, or why it was not."""
    outcome = st.session_state.pop("kept", None)
    if isinstance(outcome, KbError):
        show_error(outcome)
    elif outcome:
        st.success(plain(outcome[0]), icon=":material/check:")
        show_notes(outcome[1])
