"""The mechanism on a visitor's workbench, with its history. It lives only in that visitor's session."""

from dataclasses import dataclass, field
from typing import NoReturn

import streamlit as st

from kb.api import stored
from kb.model.mechanism import Mechanism

from .navigation import go_to

MAX_UNDO = 30
_KEPT_IN_ADDRESS = ("lang", "tab", "format")


Seen = dict[str, int]
"""For each stored name that a mechanism was opened from or saved under, the revision at that time."""


@dataclass
class Bench:
    history: list[Mechanism] = field(default_factory=list)
    seen_at_step: list[Seen] = field(default_factory=lambda: [{}])
    """The edits of one mechanism share theirs, so that Undo does not disown the visitor's own save."""
    origin: str | None = None
    """The stored mechanism that the page's address names, for as long as it is unchanged."""
    revision: int = 0
    """Part of every editor's key, so that editors start afresh from each new mechanism."""

    @property
    def mechanism(self) -> Mechanism:
        return self.history[-1]

    @property
    def seen(self) -> Seen:
        return self.seen_at_step[-1]

    @property
    def changed_joints(self) -> list[str]:
        """By the last step, if that was an edit of the same mechanism."""
        if len(self.history) < 2 or self.history[-2].name != self.mechanism.name:
            return []
        before = self.history[-2].joints
        return [name for name, joint in self.mechanism.joints.items() if before.get(name) != joint]

    def put(self, mechanism: Mechanism, origin: str | None = None, seen: Seen | None = None) -> None:
        self.history = [*self.history[-MAX_UNDO:], mechanism]
        self.seen_at_step = [*self.seen_at_step[-MAX_UNDO:], {} if seen is None else seen]
        self._changed(origin)

    def open_stored(self, name: str) -> None:
        shown = stored.show(name)  # The mechanism and its revision, read at one moment.
        seen = {shown["name"]: shown["revision"]} if shown["revision"] else None
        self.put(Mechanism.from_dict(shown["mechanism"]), name, seen)

    def undo(self) -> None:
        if len(self.history) > 1:
            self.history.pop()
            self.seen_at_step.pop()
            self._changed(None)

    def _changed(self, origin: str | None) -> None:
        self.origin = origin
        self.revision += 1
        # Sliders and locks in the address belong to the mechanism that the address named.
        if origin is None or st.query_params.get("from") != origin:
            kept = {key: st.query_params[key] for key in _KEPT_IN_ADDRESS if key in st.query_params}
            st.query_params.from_dict(kept | ({"from": origin} if origin else {}))


def visitors_bench() -> Bench:
    return st.session_state.setdefault("bench", Bench())


def open_in_workbench(mechanism: Mechanism, seen: Seen | None = None) -> NoReturn:
    """Go to the workbench with this mechanism; what was there stays one undo away."""
    visitors_bench().put(mechanism, seen=seen)
    go_to("workbench")
