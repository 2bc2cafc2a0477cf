"""Notes and errors on a page."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import streamlit as st

from kb.errors import KbError
from kb.text import Text

from .language import plain


def show_notes(notes: Iterable[Text | str]) -> None:
    for note in notes:
        st.info(plain(note), icon=":material/info:")


@contextmanager
def errors_shown() -> Iterator[None]:
    """Show bad input as its message, and go on with the rest of the page."""
    try:
        yield
    except KbError as error:
        show_error(error)


def show_error(error: KbError) -> None:
    st.error(plain(error.text), icon=":material/error:")
