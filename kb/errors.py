"""The errors that a user is meant to read."""

from collections.abc import Collection, Iterable
from difflib import get_close_matches

from kb.text import LANGUAGES, Text, as_text, join, msg, printable, verbatim

_LONGEST_QUOTE = 60


class KbError(ValueError):
    """Bad input, with its cause and place in both languages. `str()` gives the English.

    It takes a message, `KbError(msg("…", name=…))`, or a phrase in each language with the `values` of its
    fields. Users' text goes in through fields, never into the phrases, so that its braces stay braces.
    """

    def __init__(self, en: str | Text, ru: str = "", /, **values: object) -> None:
        self.text = en if isinstance(en, Text) and not values else as_text(en, ru).format(**values)
        super().__init__(self.text)

    def within(self, place: Text | str) -> "KbError":
        """The same error, with the place where it arose in front."""
        return type(self)(join(": ", (place, self.text)))


class NotFoundError(KbError):
    """The knowledge base has nothing of that name."""


class LimitError(KbError):
    """The input is past a stated limit of size or work."""


class ConflictError(KbError):
    """A change would replace stored work that its author has not seen, or has not asked to replace."""


class DatabaseError(KbError):
    """The database cannot be used."""


def quoted(value: object) -> Text:
    """A user's value in each language's quotation marks, cut short if it is long."""
    shown = str(value)
    if len(shown) > _LONGEST_QUOTE:
        shown = shown[:_LONGEST_QUOTE] + "…"
    shown = printable(shown).replace("\n", "\\n")
    return Text(f"'{shown}'", f"«{shown}»")


def did_you_mean(word: str, known: Iterable[str]) -> Text:
    """A sentence, with a leading space, that offers the nearest known words; empty if none is near."""
    by_folded = {name.casefold(): name for name in known}
    nearest = [by_folded[name] for name in get_close_matches(word[:200].casefold(), by_folded, n=3)]
    if not nearest:
        return verbatim("")
    return msg(" Did you mean {names}?", names=", ".join(nearest))


def checked_language(lang: str) -> str:
    if lang not in LANGUAGES:
        raise KbError(msg("The language is en or ru, not {lang}.", lang=quoted(lang)))
    return lang


def given_twice(name: str) -> KbError:
    return KbError(msg("{name} is given twice.", name=quoted(name)))


def not_whole(name: str, value: object) -> KbError:
    return KbError(msg("{name} is a whole number, not {value}.", name=name, value=quoted(value)))


def check_known(name: str, known: Collection[str], what: Text) -> None:
    """`what` is in the genitive in Russian."""
    if name not in known:
        raise KbError(
            msg(
                "there is no {what} {name}.{hint}",
                what=what,
                name=quoted(name),
                hint=did_you_mean(name, known),
            )
        )
