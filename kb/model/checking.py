"""Whether the parts of a description fit together; if not, one message names the fault and its place."""

from collections import defaultdict
from typing import Any

from kb.errors import KbError, LimitError, check_known, did_you_mean, quoted
from kb.model.joint import Joint
from kb.model.joints.types import check_keys, type_of
from kb.model.mechanism import MAX_JOINTS, Mechanism
from kb.model.parsing import entry_place, parsed, refuse_repeats
from kb.text import join, msg, msg_in


def checked(description: Any) -> Mechanism:
    mechanism = parsed(description)
    if not mechanism.joints:
        raise KbError(msg("The mechanism has no joints."))
    _check_links(mechanism)
    known = _Known(mechanism)
    for table, check in _CHECKS.items():
        for name in getattr(mechanism, table):
            try:
                check(mechanism, known, name)
            except KbError as error:
                raise error.within(entry_place(table, name)) from None
    return _with_every_joint_placed(mechanism) if known.is_sketch else mechanism


def _check_links(mechanism: Mechanism) -> None:
    neighbours: dict[str, set[str]] = {}
    for name, joint in mechanism.joints.items():
        if len(joint.links) < 2 or len(set(joint.links)) < len(joint.links):
            error = KbError(msg("a joint joins two different links."))
            raise error.within(entry_place("joints", name))
        for link in joint.links[1:]:
            neighbours.setdefault(link, set()).add(joint.links[0])
            neighbours.setdefault(joint.links[0], set()).add(link)
    if len(neighbours) > MAX_JOINTS:
        raise LimitError(msg("A mechanism has at most {n} links.", n=MAX_JOINTS))
    if mechanism.ground not in neighbours:
        raise KbError(
            msg(
                "No joint holds the ground {name}.{hint}",
                name=quoted(mechanism.ground),
                hint=did_you_mean(mechanism.ground, neighbours),
            )
        )
    reached, frontier = {mechanism.ground}, [mechanism.ground]
    while frontier:
        new = neighbours[frontier.pop()] - reached
        reached |= new
        frontier += new
    for name, joint in mechanism.joints.items():
        if joint.links[0] not in reached:
            raise KbError(
                msg(
                    "the links {links} are loose: no chain of joints leads from them to the ground.",
                    links=join(", ", map(quoted, joint.links[:5])),
                )
            ).within(entry_place("joints", name))


class _Known:
    """What the checks look up, gathered once so that their work grows in line with the description."""

    def __init__(self, mechanism: Mechanism) -> None:
        self.links = dict.fromkeys(mechanism.links)
        joints = mechanism.joints.values()
        self.has_places = any(joint.at is not None for joint in joints)
        self.is_sketch = self.has_places and all(j.at or j.teeth for j in joints if type_of(j).places)
        kinds = {type_of(joint) for joint in joints}
        is_linkage = all(kind.suits_plane and kind.dof < 2 for kind in kinds)
        self.may_be_assembled = is_linkage and bool(mechanism.lengths)
        self.measured = {end for key in mechanism.lengths for end in _likeliest_ends(mechanism, key)}
        self.sliding = sliding_links(mechanism)
        self._carriers = {name: frozenset(joint.links) for name, joint in mechanism.joints.items()}
        self._carriers |= {name: frozenset([point.link]) for name, point in mechanism.points.items()}

    def carriers(self, name: str) -> frozenset[str]:
        """The links on which a joint or a point lies."""
        check_known(name, self._carriers, msg("joint or point"))
        return self._carriers[name]


def _check_joint(mechanism: Mechanism, known: _Known, name: str) -> None:
    joint = mechanism.joints[name]
    check_keys(joint)
    _check_limits(joint)
    if joint.at is not None or joint.teeth:
        type_of(joint).check(joint)
    elif type_of(joint).places and known.has_places and not known.may_be_assembled:
        raise KbError(
            msg(
                "`at` is missing. Give it for every joint, or for none to get a bare structure. "
                "Only a planar linkage can be given by [lengths] instead."
            )
        )


def _check_limits(joint: Joint) -> None:
    kind = type_of(joint)
    if kind.is_ball and joint.limits and joint.limits[0]:
        raise KbError(msg("the `limits` of a ball are 0 and its largest turn."))
    has_one_coordinate = kind.dof == 1 and len(joint.links) == 2
    for key in ("drawn_position",) if kind.is_ball else ("limits", "drawn_position"):
        if getattr(joint, key) is not None and not has_one_coordinate:
            raise KbError(
                msg(
                    "{key} needs a joint of two links with one freedom; describe this one as several such.",
                    key=quoted(key),
                )
            )


def _check_coupling(mechanism: Mechanism, known: _Known, name: str) -> None:
    coupling = mechanism.couplings[name]
    refuse_repeats(coupling.joints)
    by_ratio = coupling.ratio is not None and coupling.weights is None and len(coupling.joints) == 2
    by_weights = coupling.ratio is None and len(coupling.weights or ()) == len(coupling.joints)
    if not (by_ratio or (by_weights and any(coupling.weights or ()))):
        raise KbError(msg("give two joints and a `ratio`, or a weight for each joint in `weights`."))
    for joint_name in coupling.joints:
        check_known(joint_name, mechanism.joints, msg_in("genitive", "joint"))
        joint = mechanism.joints[joint_name]
        if type_of(joint).dof != 1 or len(joint.links) > 2:
            raise KbError(
                msg(
                    "only joints of two links with one freedom can be coupled, and {name} is not one.",
                    name=quoted(joint_name),
                )
            )


def _check_link(mechanism: Mechanism, known: _Known, link: str) -> None:
    check_known(link, known.links, msg("link"))


def _check_on_link(known: _Known, place: str, link: str) -> None:
    if link not in known.carriers(place):
        raise KbError(msg("{point} is not on the link {link}.", point=quoted(place), link=quoted(link)))


def _check_point(mechanism: Mechanism, known: _Known, name: str) -> None:
    point = mechanism.points[name]
    _check_link(mechanism, known, point.link)
    if name in mechanism.joints:
        raise KbError(msg("a joint has the same name."))
    if any(key is not None for key in (point.start, point.distance, point.angle, point.towards)):
        is_given = point.at is None and point.start is not None and point.distance is not None
    else:
        is_given = point.at is not None or name in known.measured
    if not is_given:
        raise KbError(msg("give either `at`, or `from` and `distance`, or two distances in [lengths]."))
    for place in filter(None, (point.start, point.towards)):
        _check_on_link(known, place, point.link)
    if point.start and (point.start == point.towards or name in (point.start, point.towards)):
        raise KbError(msg("`from` and `towards` name two other places of its link."))


def _likeliest_ends(mechanism: Mechanism, key: str) -> tuple[str, ...]:
    splits = [(key[:i].strip(), key[i + 1 :].strip()) for i, sign in enumerate(key) if sign in "-–—"]
    return max(
        splits,
        key=lambda ends: sum(end in mechanism.joints or end in mechanism.points for end in ends),
        default=(),
    )


def length_ends(mechanism: Mechanism, key: str) -> tuple[str, str]:
    """The two joints or points that a key of `[lengths]` names; their names may hold hyphens too."""
    if not (ends := _likeliest_ends(mechanism, key)):
        raise KbError(msg("name its two ends, as in B-C."))
    return ends[0], ends[1]


def sliding_links(mechanism: Mechanism) -> dict[str, dict[str, str]]:
    """For each link, those that slide on it along one line, as a rod in its barrel, and by which joint."""
    sliding: dict[str, dict[str, str]] = defaultdict(dict)
    for name, joint in mechanism.joints.items():
        if type_of(joint).freedoms in (("Tz",), ("Tz", "Rz")) and not type_of(joint).is_code:
            first, second = joint.links[:2]
            sliding[first][second] = sliding[second][first] = name
    return sliding


def _check_length(mechanism: Mechanism, known: _Known, key: str) -> None:
    ends = length_ends(mechanism, key)
    first, second = map(known.carriers, ends)
    if first & second and ends[0] != ends[1]:
        return
    are_pins = all(end in mechanism.joints and type_of(mechanism.joints[end]).is_pin for end in ends)
    if first & second or not are_pins or not any(second.intersection(known.sliding[link]) for link in first):
        raise KbError(
            msg("its ends are not two places on one link, nor the pins of two links that a slide joins.")
        )


def _check_load(mechanism: Mechanism, known: _Known, name: str) -> None:
    load = mechanism.loads[name]
    _check_link(mechanism, known, load.link)
    if load.force is None and load.torque is None:
        raise KbError(msg("give a `force` or a `torque`."))
    if load.force is not None and load.point is None:
        raise KbError(msg("a force needs the `point` where it acts."))
    if load.point is not None:
        _check_on_link(known, load.point, load.link)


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
    if len(placed) == len(mechanism.joints):
        return mechanism
    on_link = {link: joint.at for joint in placed for link in joint.links if link != mechanism.ground}
    joints = dict(mechanism.joints)
    for name, joint in joints.items():
        if joint.at is None and not joint.teeth:
            at = next((on_link[link] for link in joint.links if link in on_link), placed[0].at)
            joints[name] = joint.model_copy(update={"at": at})
    mechanism = mechanism.model_copy(update={"joints": joints})
    if mechanism.has_geometry:
        return mechanism
    # Imported here, since it needs NumPy.
    from kb.model.joints.pitch_points import with_pitch_points

    return with_pitch_points(mechanism)
