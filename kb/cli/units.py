"""A unit typed without quotes, as in `--load 2 kN`, belongs to its number."""

import re
from collections.abc import Sequence

from kb.api.operation import Command, Quantity
from kb.errors import KbError

# A tonne, which is also the letter of a translation.
_TONNE = ("t", "т")


def with_units_joined(command: Command, arguments: Sequence[str]) -> list[str]:
    flags = tuple(flag for option in command.options if option.type is Quantity for flag in option.all_flags)
    takes_motion = any(option.words for option in command.options)
    joined: list[str] = []
    for word in arguments:
        flag, _, number = "=".join(joined[-2:]).rpartition("=")
        follows_number = (
            flag.endswith(flags) and re.fullmatch(r"-?[\d.,]+", number) and not word.startswith("-")
        )
        # Otherwise the word may be the command's own argument: a motion, or a mechanism not yet given.
        if follows_number and (_is_no_motion(word) if takes_motion else not arguments[0].startswith("-")):
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    return joined


def _is_no_motion(word: str) -> bool:
    from kb.pairs.notation import read_motion

    try:
        read_motion(word)
    except KbError:
        return True
    return word in _TONNE
