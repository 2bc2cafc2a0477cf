"""What to use where one contact cannot do: several contacts, or pairs in series."""

import math
from collections.abc import Sequence
from dataclasses import replace

from typing_extensions import TypedDict

from kb.pairs.catalogue import find_pair
from kb.pairs.complexes import Freedoms, in_words
from kb.pairs.pressure import Duty, stress
from kb.pairs.seats import BALL_ON_FLAT, Seats, place_seats
from kb.pairs.selection import Choice, usual_pairs
from kb.pairs.series import Step, in_series
from kb.text import Text, join, msg, plural

_MOST_CHAINS = 2
_SEAT_STEP = 2
"""The grid on which several contacts are placed, in sizes."""


class Placed(TypedDict):
    code: str
    freedoms: list[str]
    at_mm: list[float] | None
    normal: list[float] | None


class Alternative(TypedDict):
    kind: str
    """`contacts`, all between the same two links, or `series`, with links in between."""
    freedoms: list[str]
    parts: list[Placed]
    reason: Text
    pressure_mpa: float | None
    capacity_n: float | None


def alternatives_to(
    choices: Sequence[Choice], needs: Sequence[Freedoms], contacts: Sequence[str], duty: Duty
) -> list[Alternative]:
    """Those that improve on the single pairs, by carrying more or by guiding themselves."""
    strongest = max((choice.stress.capacity or 0 for choice in choices), default=0)
    enough = min(duty.load or 0, strongest * 1.001)
    found = []
    for need in needs:
        chains = in_series(need, usual_pairs(contacts))
        if strongest and strongest >= (duty.load or 0):
            chains = [chain for chain in chains if not any(map(_is_guided, chain))]
        found += [_series(need, chain, duty) for chain in chains[:_MOST_CHAINS]]
        if "point" in contacts and (seats := place_seats(need)):
            found.append(_several_contacts(need, seats, duty))
    found = [option for option in found if (option["capacity_n"] or 0) >= enough]
    return sorted(found, key=lambda option: (option["capacity_n"] or 0) < (duty.load or 0))


def _is_guided(step: Step) -> bool:
    pair = find_pair(step.code)
    return pair.first_order_dof > pair.dof


def _series(need: Freedoms, chain: Sequence[Step], duty: Duty) -> Alternative:
    borne = [stress(find_pair(step.code), replace(duty, crossing=math.pi / 2)) for step in chain]
    weakest = min(borne, key=lambda each: each.capacity or 0)
    reason = msg("Pairs in series, with {links} in between: {steps}.")
    guided = msg(" (needs guiding)")
    steps = (
        join("", (step.code, guided if _is_guided(step) else "", " — ", in_words(step.freedoms)))
        for step in chain
    )
    return {
        "kind": "series",
        "freedoms": list(need),
        "parts": [
            {"code": s.code, "freedoms": list(s.freedoms), "at_mm": None, "normal": None} for s in chain
        ],
        "reason": reason.format(
            links=plural("{n} link", "{n} links", len(chain) - 1),
            steps=join("; ", steps),
        ),
        "pressure_mpa": weakest.pressure,
        "capacity_n": weakest.capacity,
    }


def _several_contacts(need: Freedoms, seats: Seats, duty: Duty) -> Alternative:
    pair, shares = find_pair(BALL_ON_FLAT), seats.shares
    share = None if shares is None else float(abs(shares).max())
    borne = stress(pair, replace(duty, load=duty.load and duty.load * (share or 1)))
    centres = (seats.centres * _SEAT_STEP * duty.size).tolist()
    places = (
        msg(
            "({at}) on a flat facing {axis}",
            at=", ".join(f"{value:g}" for value in centre),
            axis="xyz"[normal.argmax()],
        )
        for centre, normal in zip(centres, seats.normals, strict=True)
    )
    reason = msg(
        "{count} contacts of a ball and a flat, of rank {count}, held closed by the load or a spring. "
        "Ball centres, mm: {places}."
    )
    return {
        "kind": "contacts",
        "freedoms": list(need),
        "parts": [
            {"code": pair.code, "freedoms": list(pair.freedoms), "at_mm": centre, "normal": normal}
            for centre, normal in zip(centres, seats.normals.tolist(), strict=True)
        ],
        "reason": reason.format(count=len(centres), places=join("; ", places)),
        "pressure_mpa": borne.pressure if share else None,
        "capacity_n": borne.capacity / share if share and borne.capacity else None,
    }
