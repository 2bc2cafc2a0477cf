"""Words in both languages, carried side by side until an interface chooses one.

The source marks an English message with `msg`, `msg_in` or `plural`. Its Russian is in the catalogue of the
package that it is written in, and is looked up only when someone asks for it.

>>> from kb.errors import not_whole
>>> not_whole("steps", 2.5).text("ru")
'steps: ожидается целое число, а не «2.5».'
"""

import re
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from string import Formatter
from typing import Any

from kb.locale import translation

LANGUAGES = ("en", "ru")

# Control characters and bidirectional overrides would let a user's text rewrite a terminal, and XML
# cannot hold the last two.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Text:
    """One phrase in English and in Russian.

    >>> Text("{n} of {what}", "{n} из {what}").format(n=2, what=Text("pairs", "пар"))("ru")
    '2 из пар'
    """

    en: str
    ru: str

    def __call__(self, lang: str) -> str:
        return self.ru if lang == "ru" else self.en

    def __str__(self) -> str:
        return self.en

    def __repr__(self) -> str:
        return f"Text(en={self.en!r}, ru={self.ru!r})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Text):
            return NotImplemented
        return self is other or (self.en == other.en and self.ru == other.ru)

    def __hash__(self) -> int:
        return hash(self.en)

    def __add__(self, other: "Text | str") -> "Text":
        return join("", (self, other))

    def format(self, /, **values: object) -> "Text":
        """Fill the fields of both phrases; a value that is a `Text` gives each its own language.

        In Russian a number gets a decimal comma. A string, such as something to type, and the numbers inside
        a list stay as they are.

        >>> verbatim("{gap:.2f} {at} --speed {speed}").format(gap=0.5, at=[1.5, 2], speed="0.5").ru
        '0,50 [1.5, 2] --speed 0.5'
        """
        return _Deferred(
            self.en.format_map({name: localize(value, "en") for name, value in values.items()}),
            lambda: _RUSSIAN.vformat(self.ru, (), localize(values, "ru")),
        )


class _Deferred(Text):
    """A text whose Russian is made when it is first read."""

    _make_russian: Callable[[], str]

    def __init__(self, en: str, make_russian: Callable[[], str]) -> None:
        vars(self).update(en=en, _make_russian=make_russian)

    @cached_property
    def ru(self) -> str:
        return self._make_russian()

    def __reduce__(self) -> tuple[type[Text], tuple[str, str]]:
        return Text, (self.en, self.ru)

    def __deepcopy__(self, memo: object) -> Text:
        return self


class _RussianFormatter(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        shown = format(value, format_spec)
        return shown.replace(".", ",") if isinstance(value, Real) else shown


_RUSSIAN = _RussianFormatter()


def msg(english: str, /, **values: object) -> Text:
    """A message, given as a literal. Without `values` its fields wait for `format`."""
    text = _marked(english, english)
    return text.format(**values) if values else text


def msg_in(context: str, english: str, /, **values: object) -> Text:
    """A message whose English has another Russian elsewhere in the package; `context` tells them apart."""
    text = _marked(english, english, context)
    return text.format(**values) if values else text


def plural(one: str, many: str, n: int, /, **values: object) -> Text:
    """A message that agrees with a count, which fills its field `{n}`."""
    return _marked(one if abs(n) == 1 else many, one, count=n).format(n=n, **values)


def _marked(english: str, key: str, context: str | None = None, count: int | None = None) -> Text:
    written_in = sys._getframe(2).f_globals.get("__file__", "")
    return _Deferred(english, lambda: translation(written_in, key, context, count) or english)


def verbatim(text: str) -> Text:
    """What is the same in both languages: a name, a sign, a formula."""
    return Text(text, text)


def decimal(value: float, spec: str = "g") -> Text:
    """A number in a format of Python's, with each language's decimal sign.

    >>> decimal(2.5, ".2f").ru
    '2,50'
    """
    shown = format(value, spec)
    return Text(shown, shown.replace(".", ","))


def figure(value: float, digits: int = 4) -> Text:
    """A number to so many significant digits, without an exponent unless it is huge or tiny.

    >>> figure(123456.0).en, figure(0.123456).ru
    ('123500', '0,1235')
    """
    return decimal(float(f"{value:.{digits}g}"), "z.12g")


def join(separator: Text | str, parts: Iterable[Text | str]) -> Text:
    items = list(parts)

    def joined(lang: str) -> str:
        return localize(separator, lang).join(localize(items, lang))

    return _Deferred(joined("en"), lambda: joined("ru"))


def as_text(en: Text | str, ru: str = "") -> Text:
    """A message as it is, or a phrase given in English and, if there is one, in Russian."""
    return en if isinstance(en, Text) else Text(en, ru or en)


def localize(value: Any, lang: str) -> Any:
    """Plain data with every `Text` in it, however deep, replaced by one language."""
    if isinstance(value, (str, float, int)):
        return value
    if isinstance(value, Text):
        return value(lang)
    if isinstance(value, (list, tuple)):
        return [localize(item, lang) for item in value]
    if isinstance(value, Mapping):
        return {key: localize(item, lang) for key, item in value.items()}
    return value


def printable(text: str) -> str:
    """The text with its control characters spelt out."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def signed(number: object) -> str:
    """With a true minus sign."""
    return str(number).replace("-", "−")
