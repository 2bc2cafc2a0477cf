"""The language of this run."""

from contextvars import ContextVar

from kb.text import Text, localize

language: ContextVar[str] = ContextVar("language", default="en")


def say(words: Text | str) -> str:
    return localize(words, language.get())
