"""A mechanism's place in the atlas."""

from typing import TYPE_CHECKING

from kb.api.atlas.shapes import ChainOfMechanism
from kb.atlas.names import names
from kb.errors import quoted
from kb.text import Text, join, msg

if TYPE_CHECKING:
    from kb.model.mechanism import Mechanism

_MOST_NAMED = 4


def chain_of(mechanism: "Mechanism") -> ChainOfMechanism | None:
    """The chain (or Baranov truss) that a mechanism is built on, and the inversion that its ground makes."""
    from kb.atlas.recognition import recognise

    place = recognise(mechanism)
    if place is None:
        return None
    return {
        "id": place.chain,
        "name": names().get(place.chain),
        "inversion": place.inversion,
        "inversion_name": names().get(place.inversion),
    }


def chain_notes(mechanism: "Mechanism") -> list[Text]:
    """Why a linkage with compound hinges has no chain, and those that it is a limiting case of."""
    from kb.atlas.recognition import compound_hinges, places_when_split

    hinges = compound_hinges(mechanism)
    inversions = [place.inversion for place in places_when_split(mechanism)] if hinges else []
    if not inversions:
        return []
    note = msg(
        "The atlas has no chain with a compound hinge ({hinges}). Drawn apart into simple hinges, "
        "the mechanism becomes {inversions}."
    )
    named = [names()[key] + f" ({key})" if key in names() else key for key in inversions[:_MOST_NAMED]]
    if len(inversions) > _MOST_NAMED:
        named.append(msg("another ({n} in all)", n=len(inversions)))
    return [note.format(hinges=join(", ", map(quoted, hinges)), inversions=join(msg(" or "), named))]
