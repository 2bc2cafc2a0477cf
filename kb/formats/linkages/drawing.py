"""A planar linkage as both programs hold it: named places, each on the links that meet there."""

from collections.abc import Collection, Iterator, Sequence
from itertools import count
from typing import Any

from kb.errors import KbError, LimitError, quoted
from kb.formats.description import named_few
from kb.model.mechanism import MAX_JOINTS, Mechanism
from kb.model.topology import merged
from kb.text import Text, msg

GROUND = "ground"
_DECIMALS = 12
"""Of a computed number: all that it means, without the round-off of a cosine."""


def check_count(places: int) -> None:
    if places > MAX_JOINTS:
        raise LimitError(msg("a table has at most {n} entries.", n=MAX_JOINTS))


def vector(z: complex) -> list[float]:
    return [round(z.real, _DECIMALS) + 0.0, round(z.imag, _DECIMALS) + 0.0]


class Names:
    """Gives each name once."""

    def __init__(self, *reserved: str) -> None:
        self._next = dict.fromkeys(reserved, 2)

    def new(self, wanted: str) -> str:
        name = wanted
        for number in count(self._next.get(wanted, 2)):
            if name not in self._next:
                break
            name, self._next[wanted] = f"{wanted}_{number}", number + 1
        self._next[name] = 2
        return name


class Drawing:
    def __init__(self) -> None:
        self.joints: dict[str, dict[str, Any]] = {}
        self.couplings: dict[str, dict[str, Any]] = {}
        self.notes: list[Text] = []
        self._points: dict[str, dict[str, Any]] = {}
        self._loose: list[str] = []
        self._shared_pins: dict[str, Sequence[str]] = {}

    def joint(self, name: str, kind: str, links: Sequence[str], at: complex, **keys: Any) -> None:
        self.joints[name] = {"type": kind, "links": list(links), "at": vector(at)} | keys

    def pin(self, name: str, links: Sequence[str], at: complex, **keys: Any) -> None:
        """A hinge, or a traced point if only one link is there."""
        if len(links) > 1:
            self.joint(name, "revolute", links, at, **keys)
        elif links:
            self._points[name] = {"link": links[0], "at": vector(at)}
        else:
            self._loose.append(name)

    def slot(
        self, names: tuple[str, str], links: Sequence[str], at: complex, along: complex, **keys: Any
    ) -> None:
        """The first link has the slot, and the others are hinged on its pin. Both joints have their name."""
        if len(links) < 2:
            self.pin(names[0], links, at)
            return
        self.joint(names[0], "slot", links[:2], at, axis=vector(along / abs(along)), **keys)
        if links[2:]:
            self.pin(names[1], links[1:], at)
            self._shared_pins[names[0]] = links[1:]

    def mechanism(self, name: str, units: str = "mm") -> Mechanism:
        """Without what no chain of joints ties to the ground, which a note names."""
        self._seat_shared_pins()
        links = [joint["links"] for joint in self.joints.values()]
        body = merged([GROUND, *(link for own in links for link in own)], links)
        held = {link for link in body if body[link] == body[GROUND]}
        joints = {key: joint for key, joint in self.joints.items() if joint["links"][0] in held}
        if not joints:
            raise KbError(msg("nothing is joined to the ground."))
        points = {key: point for key, point in self._points.items() if point["link"] in held}
        couplings = {key: tie for key, tie in self.couplings.items() if joints.keys() >= set(tie["joints"])}
        description = {"name": name, "units": units, "ground": GROUND}
        mechanism = Mechanism.from_dict(
            description | {"joints": joints, "points": points, "couplings": couplings}
        )
        loose = [
            key
            for key in (*self.joints, *self._points, *self._loose)
            if key not in joints and key not in points
        ]
        return mechanism.with_notes(*_left_out(loose), *self.notes)

    def _seat_shared_pins(self) -> None:
        """A pin of several links is given to the one nearest an input. The motion is the same for any of
        them, but that one is likeliest to be placed by the slot, and so in closed form."""
        around: dict[str, list[list[str]]] = {}
        for joint in self.joints.values():
            for link in joint["links"]:
                around.setdefault(link, []).append(joint["links"])
        nearest = [GROUND, *(joint["links"][1] for joint in self.joints.values() if joint.get("driven"))]
        rank = dict.fromkeys(nearest, 0)
        for link in nearest:
            for other in (other for links in around.get(link, ()) if link != GROUND for other in links):
                if other not in rank:
                    rank[other] = rank[link] + 1
                    nearest.append(other)
        for name, links in self._shared_pins.items():
            self.joints[name]["links"][1] = min(links, key=lambda link: rank.get(link, len(around)))


def _left_out(names: Collection[str]) -> Iterator[Text]:
    if names:
        yield msg(
            "Left out, because nothing ties them to the ground: {names}.", names=named_few(map(quoted, names))
        )
