"""The names that some chains and inversions have, and the ids of inversions."""

from functools import cache

from kb.names import words
from kb.resources import read_seed
from kb.text import Text

_NUMERALS = {"1": "i", "2": "ii", "3": "iii"}


@cache
def names() -> dict[str, Text]:
    """By the id of a chain or of an inversion."""
    return read_seed("chains.toml")


def id_named(name: str) -> str | None:
    """The id that has this name in either language; the word "chain" and the like may be left out."""
    return _ids_by_name().get(_surname(name))


@cache
def _ids_by_name() -> dict[str, str]:
    return {_surname(word): key for key, name in names().items() for word in (name.en, name.ru)}


def _surname(name: str) -> str:
    """A surname is the same in the genitive, so «Уатт» finds «цепь Уатта»."""
    typed = words(name.partition("(")[0].casefold().replace("'s", ""))
    return "".join(
        _NUMERALS.get(word, word).removesuffix("а") for word in typed if word not in ("chain", "цепь")
    )


def inversion_id(chain_id: str, ground: int) -> str:
    """`ground` is the lowest link of its orbit."""
    return f"{chain_id}@{ground}"
