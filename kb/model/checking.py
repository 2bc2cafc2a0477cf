"""Whether the parts of a description fit together; if not, one message names the fault and its place."""

import math
from typing import Any

from kb.errors import KbError, LimitError, check_known, did_you_mean, quoted
from kb.model.joint import Joint
from kb.model.joints.types import JOINT_TYPES
from kb.model.mechanism import MAX_JOINTS, Mechanism
from kb.model.parsing import entry_place, parsed, refuse_repeats
from kb.text import Text, join

_WITHOUT_PLACE = ("fixed", "prismatic", "free")
_ONE_FREEDOM = ("revolute", "prismatic", "helical")
_KEYS_OF_ONE_TYPE = {
    "axis2": ("universal",),
    "pitch": ("helical", "СС1"),
    "centres": ("cam", "gear"),
    "profile": ("cam",),
    "crowned": ("cam", "gear"),
}


def checked(description: Any) -> Mechanism:
    mechanism = parsed(description)
    if not mechanism.joints:
        raise KbError("The mechanism has no joints.", "В механизме нет ни одной пары.")
    _check_links(mechanism)
    known = _Known(mechanism)
    for table, check in _CHECKS.items():
        for name in getattr(mechanism, table):
            try:
                check(mechanism, known, name)
            except KbError as error:
                raise error.within(entry_place(table, name)) from None
    return _with_every_joint_placed(mechanism)


def _check_links(mechanism: Mechanism) -> None:
    neighbours: dict[str, set[str]] = {}
    for name, joint in mechanism.joints.items():
        if len(joint.links) < 2 or len(set(joint.links)) < len(joint.links):
            error = KbError("a joint joins two different links.", "пара соединяет два разных звена.")
            raise error.within(entry_place("joints", name))
        for link in joint.links[1:]:
            neighbours.setdefault(link, set()).add(joint.links[0])
            neighbours.setdefault(joint.links[0], set()).add(link)
    if len(neighbours) > MAX_JOINTS:
        raise LimitError(
            "A mechanism has at most {n} links.", "В механизме не более {n} звеньев.", n=MAX_JOINTS
        )
    if mechanism.ground not in neighbours:
        raise KbError(
            "No joint holds the ground {name}.{hint}",
            "Стойка {name} не входит ни в одну пару.{hint}",
            name=quoted(mechanism.ground),
            hint=did_you_mean(mechanism.ground, neighbours),
        )
    reached, frontier = {mechanism.ground}, [mechanism.ground]
    while frontier:
        new = neighbours[frontier.pop()] - reached
        reached |= new
        frontier += new
    for name, joint in mechanism.joints.items():
        if joint.links[0] not in reached:
            raise KbError(
                "the links {links} are loose: no chain of joints leads from them to the ground.",
                "звенья {links} не связаны со стойкой ни одной цепью пар.",
                links=join(", ", map(quoted, joint.links[:5])),
            ).within(entry_place("joints", name))


class _Known:
    """What the checks look up, gathered once so that their work grows in line with the description."""

    def __init__(self, mechanism: Mechanism) -> None:
        self.links, self.has_geometry = dict.fromkeys(mechanism.links), mechanism.has_geometry
        self._carriers = {name: frozenset(joint.links) for name, joint in mechanism.joints.items()}
        self._carriers |= {name: frozenset([point.link]) for name, point in mechanism.points.items()}

    def carriers(self, name: str) -> frozenset[str]:
        """The links on which a joint or a point lies."""
        check_known(name, self._carriers, Text("joint or point", "пары или точки"))
        return self._carriers[name]


def _check_joint(mechanism: Mechanism, known: _Known, name: str) -> None:
    joint = mechanism.joints[name]
    if len(joint.links) > 2 and joint.type != "revolute":
        raise KbError(
            "only a revolute joint can join more than two links.",
            "более двух звеньев может соединять только вращательная пара.",
        )
    for key, types in _KEYS_OF_ONE_TYPE.items():
        if getattr(joint, key) is not Joint.model_fields[key].default and joint.type not in types:
            raise KbError(
                "{key} belongs to the type {types}.",
                "{key} относится к типу {types}.",
                key=key,
                types=", ".join(types),
            )
    if joint.at is None:
        if joint.type not in _WITHOUT_PLACE and known.has_geometry:
            raise KbError(
                "`at` is missing. Give it for every joint, or for none to get a bare structure.",
                "не указано `at`. Задайте его всем парам или ни одной — тогда это структурная схема.",
            )
        return
    needed = {"universal": "axis2", "helical": "pitch", "СС1": "pitch"}.get(joint.type)
    if needed and getattr(joint, needed) is None:
        raise KbError("{key} is missing.", "не указан ключ {key}.", key=quoted(needed))
    for key in ("axis2", "normal"):
        other = getattr(joint, key)
        # A pair's code, a cam or a gear may need only one of its directions, which `freedoms` knows.
        needs_both = joint.type in JOINT_TYPES and joint.type not in ("cam", "gear")
        if other and needs_both and _parallel(joint.axis, other):
            raise KbError("`axis` and `{key}` are parallel.", "`axis` и `{key}` параллельны.", key=key)
    if joint.profile is not None and len(joint.profile) < 4:
        raise KbError("a profile needs four points or more.", "в профиле нужно не менее четырёх точек.")


def _parallel(first: tuple[float, ...], second: tuple[float, ...]) -> bool:
    dot = sum(a * b for a, b in zip(first, second, strict=True))
    return abs(dot) / math.hypot(*first) / math.hypot(*second) > 1 - 1e-12


def _check_coupling(mechanism: Mechanism, known: _Known, name: str) -> None:
    coupling = mechanism.couplings[name]
    refuse_repeats(coupling.joints)
    by_ratio = coupling.ratio is not None and coupling.weights is None and len(coupling.joints) == 2
    by_weights = coupling.ratio is None and len(coupling.weights or ()) == len(coupling.joints)
    if not (by_ratio or (by_weights and any(coupling.weights or ()))):
        raise KbError(
            "give two joints and a `ratio`, or a weight for each joint in `weights`.",
            "задайте две пары и `ratio` либо вес каждой пары в `weights`.",
        )
    for joint_name in coupling.joints:
        check_known(joint_name, mechanism.joints, Text("joint", "пары"))
        joint = mechanism.joints[joint_name]
        has_one_freedom = joint.type in _ONE_FREEDOM or joint.type.partition("(")[0].endswith("1")
        if not has_one_freedom or len(joint.links) > 2:
            raise KbError(
                "only joints of two links with one freedom can be coupled, and {name} is not one.",
                "связывать можно только одноподвижные пары из двух звеньев, а {name} не такова.",
                name=quoted(joint_name),
            )


def _check_link(mechanism: Mechanism, known: _Known, link: str) -> None:
    check_known(link, known.links, Text("link", "звена"))


def _check_point(mechanism: Mechanism, known: _Known, name: str) -> None:
    _check_link(mechanism, known, mechanism.points[name].link)
    if name in mechanism.joints:
        raise KbError("a joint has the same name.", "такое имя уже носит пара.")


def length_ends(mechanism: Mechanism, key: str) -> tuple[str, str]:
    """The two joints or points that a key of `[lengths]` names; their names may hold hyphens too."""
    splits = [(key[:i].strip(), key[i + 1 :].strip()) for i, sign in enumerate(key) if sign in "-–—"]
    if not splits:
        raise KbError("name its two ends, as in B-C.", "назовите оба её конца, например B-C.")
    return max(
        splits, key=lambda ends: sum(end in mechanism.joints or end in mechanism.points for end in ends)
    )


def _check_length(mechanism: Mechanism, known: _Known, key: str) -> None:
    first, second = length_ends(mechanism, key)
    if not known.carriers(first) & known.carriers(second) or first == second:
        raise KbError("its ends are not two places on one link.", "её концы — не две точки одного звена.")


def _check_load(mechanism: Mechanism, known: _Known, name: str) -> None:
    load = mechanism.loads[name]
    _check_link(mechanism, known, load.link)
    if load.force is None and load.torque is None:
        raise KbError("give a `force` or a `torque`.", "задайте `force` или `torque`.")
    if load.force is not None and load.point is None:
        raise KbError("a force needs the `point` where it acts.", "для силы нужна точка приложения `point`.")
    if load.point is not None and load.link not in known.carriers(load.point):
        raise KbError(
            "{point} is not on the link {link}.",
            "{point} не лежит на звене {link}.",
            point=quoted(load.point),
            link=quoted(load.link),
        )


_CHECKS = {
    "joints": _check_joint,
    "couplings": _check_coupling,
    "points": _check_point,
    "lengths": _check_length,
    "bodies": _check_link,
    "loads": _check_load,
}


def _with_every_joint_placed(mechanism: Mechanism) -> Mechanism:
    """A slide or a weld moves alike wherever it is drawn, so one without `at` goes beside a neighbour."""
    placed = [joint for joint in mechanism.joints.values() if joint.at is not None]
    if len(placed) in (0, len(mechanism.joints)):
        return mechanism
    on_link = {link: joint.at for joint in placed for link in joint.links if link != mechanism.ground}
    joints = dict(mechanism.joints)
    for name, joint in joints.items():
        if joint.at is None:
            at = next((on_link[link] for link in joint.links if link in on_link), placed[0].at)
            joints[name] = joint.model_copy(update={"at": at})
    return mechanism.model_copy(update={"joints": joints})
