"""Lengths from pin to pin across a slide, as those of hydraulic cylinders are given."""

import math

import numpy as np

from kb.errors import KbError, quoted
from kb.kinematics.assembling.figures import Lengths, shared_links, spelt
from kb.model.checking import sliding_links
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array
from kb.text import msg


def cylinders_of(mechanism: Mechanism, lengths: Lengths) -> dict[tuple[str, str], str]:
    """The slide that each length spans, of those whose ends are on no one link."""
    across = [ends for ends in lengths if not shared_links(mechanism, ends)]
    sliding = sliding_links(mechanism) if across else {}
    found: dict[str, tuple[str, str]] = {}
    for ends in across:
        barrels, rods = map(mechanism.carriers, ends)
        slide = next(sliding[link][rod] for link in barrels for rod in rods if rod in sliding[link])
        if found.setdefault(slide, ends) != ends:
            raise KbError(
                msg(
                    "[lengths]: the slide {name} takes one length from pin to pin, not {lengths}.",
                    name=quoted(slide),
                    lengths=spelt({pins: lengths[pins] for pins in (found[slide], ends)}),
                )
            )
    return {ends: slide for slide, ends in found.items()}


def extension(slide: str, arm: Array, axis: Array, length: float) -> Array:
    """The travel along a unit `axis` that makes the `arm` from pin to pin this long, pointing as it does."""
    along = float(arm @ axis)
    if (aside := float(np.linalg.norm(arm - along * axis))) > length:
        raise KbError(
            msg(
                "the pins of the slide {name} are {aside:g} apart across its guide, so they cannot come "
                "within {length:g}.",
                name=quoted(slide),
                aside=aside,
                length=length,
            )
        )
    return (math.copysign(math.sqrt(length**2 - aside**2), along) - along) * axis
