"""Notes on what is valid in a typed mechanism, yet is more likely a slip that changes the answer."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from kb.errors import quoted
from kb.formats.description import listed
from kb.formats.table.headings import GROUND_NAMES, as_seen, ground_word
from kb.model.joints.types import type_of
from kb.model.mechanism import Mechanism
from kb.text import Text, msg

_MOST = 5
_WORDY = range(5, 31)
"""The lengths of the names in which a slip is looked for."""


def doubts(mechanism: Mechanism) -> list[Text]:
    return [*islice(_split_links(mechanism), _MOST), *_directions(mechanism)]


def _split_links(mechanism: Mechanism) -> Iterator[Text]:
    """A second spelling of a link opens its loop, and leaves a link that one joint holds."""
    joints = Counter(link for joint in mechanism.joints.values() for link in joint.links)
    welded = {link for joint in mechanism.joints.values() if type_of(joint).is_weld for link in joint.links}
    ends = {link for link in joints if joints[link] == 1} - welded - {mechanism.ground}
    note = msg("{first} and {second} are read as two links; if they are one, give them one name.")
    first_of: dict[str, str] = {}
    for link in mechanism.links:
        alike = (first_of.setdefault(spelling, link) for spelling in _spellings(link))
        for other in dict.fromkeys(alike):
            if other != link and (link in ends or other in ends):
                yield note.format(first=quoted(other), second=quoted(link))


def _spellings(link: str) -> Iterator[str]:
    """Two names share one if both mean the ground, or if they differ by a slip inside a word.

    Capitals and the ends of a word are left alone: that is where `wheelA` differs from `wheelB`.
    """
    if ground_word(link) in GROUND_NAMES:
        yield ""
    yield as_seen(link)
    if (number := link.partition("(")[0].strip()).isdigit():  # `1 (crank)`, and then just `1`.
        yield number
    for i in range(1, len(link) - 1) if len(link) in _WORDY else ():
        if link[i - 1 : i + 2].isalpha() and link[i].islower():
            yield as_seen(link[:i] + link[i + 1 :])


def _directions(mechanism: Mechanism) -> Iterator[Text]:
    joints = mechanism.joints
    with_normal = (name for name, joint in joints.items() if joint.normal)
    if unused := [name for name in with_normal if type_of(joints[name]).directions == ("axis",)]:
        yield msg(
            "These joints take their direction from `axis`, so their `normal` is not used: {names}.",
            names=listed(unused),
        )
    has_loop = sum(len(joint.links) - 1 for joint in joints.values()) >= len(mechanism.links)
    is_flat = all(joint.at and not joint.at[2] for joint in joints.values())
    slides = [
        name
        for name, joint in joints.items()
        if type_of(joint).is_slide and "axis" not in joint.model_fields_set
    ]
    if slides and has_loop and is_flat:
        yield msg(
            "These joints have no `axis`, so they slide along z, out of the plane of the drawing: {names}.",
            names=listed(slides),
        )
