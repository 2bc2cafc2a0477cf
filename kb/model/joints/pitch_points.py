"""The pitch point of a gear that is given only its teeth, found from the bearings of its wheels."""

from itertools import product, starmap

import numpy as np

from kb.errors import KbError
from kb.geometry.screws import cross, unit
from kb.model.joint import Joint
from kb.model.joints.contacts import Bearing, Bearings, is_length, spelt
from kb.model.joints.freedoms import simple_chain
from kb.model.joints.types import type_of
from kb.model.joints.wheels import Wheels
from kb.model.mechanism import Mechanism
from kb.model.parsing import entry_place
from kb.numerics.arrays import Array
from kb.text import msg

_PROFILE_SHIFT = 0.1
"""How far the distance between two wheels may be from what their module gives, as a share of it."""


def with_pitch_points(mechanism: Mechanism) -> Mechanism:
    """Every joint without `at` must be a gear with `teeth`."""
    gears = {name: joint for name, joint in mechanism.joints.items() if joint.at is None}
    placed = {name: j for name, j in mechanism.joints.items() if j.at and not type_of(j).is_contact}
    chains = {}
    for name, joint in placed.items():
        try:
            chains[name] = simple_chain(joint)
        except KbError as error:
            raise error.within(entry_place("joints", name)) from None
    bearings = Bearings(mechanism, chains)
    wheels = {name: _wheels(joint, bearings) for name, joint in gears.items()}
    modules = _modules(mechanism, bearings)
    for name, joint in gears.items():
        try:
            if joint.teeth and 0 in joint.teeth:
                at = _on_rack(joint, bearings, placed)
            else:
                at = _pitch_point(joint, wheels[name], modules)
        except KbError as error:
            raise error.within(entry_place("joints", name)) from None
        gears[name] = joint.model_copy(update={"at": spelt(at)})
    return mechanism.model_copy(update={"joints": mechanism.joints | gears})


def _wheels(joint: Joint, bearings: Bearings) -> Wheels | None:
    """Two hinges on different axes; best, two that one carrier holds."""
    sides = []
    for side, (link, partner) in enumerate((joint.links, joint.links[::-1])):
        hinges = [bearing for bearing in bearings.near(link, partner) if bearing.centre is not None]
        if joint.centres and joint.centres[side] != "flat":
            centre = np.array(joint.centres[side])
            nearest = min(hinges, key=lambda x: np.linalg.norm(x.velocity(centre)), default=None)
            hinges = [Bearing(nearest.direction if nearest else unit(joint.axis), centre)]
        sides.append(hinges)
    choices = []
    for wheels in starmap(Wheels, product(*sides)):
        if not wheels.is_parallel:
            choices.append(wheels)
        elif wheels.first.moves(wheels.centres[1]):
            choices.append(Wheels(wheels.first, wheels.second.beside(wheels.centres[0])))
    return min(choices, key=lambda wheels: not wheels.first.others & wheels.second.others, default=None)


def _modules(mechanism: Mechanism, bearings: Bearings) -> dict[tuple[str, int], float]:
    """By link and teeth: each wheel's module, if its mesh with the fewest teeth is an external one."""
    found: dict[tuple[str, int], float] = {}
    gears = [joint for joint in mechanism.joints.values() if joint.teeth and min(joint.teeth) > 0]
    for joint in sorted(gears, key=lambda joint: sum(joint.teeth or ())):
        if joint.teeth and (wheels := _wheels(joint, bearings)) and wheels.is_parallel:
            for wheel in zip(joint.links, joint.teeth, strict=True):
                found.setdefault(wheel, 2 * float(np.linalg.norm(wheels.between)) / sum(joint.teeth))
    return found


def _pitch_point(joint: Joint, wheels: Wheels | None, modules: dict[tuple[str, int], float]) -> Array:
    assert joint.teeth
    first, second = map(abs, joint.teeth)
    if wheels:
        if wheels.is_parallel:
            turns = first / second * (1 if _is_internal(joint, wheels, modules) else -1)
            return wheels.on_cylinders(
                turns if wheels.first.direction @ wheels.second.direction > 0 else -turns
            )
        if (apex := wheels.apex(np.mean(wheels.centres, axis=0))) is not None:
            # Each bevel wheel is on the side of the apex where its bearing is.
            arms = [centre - apex for centre in wheels.centres]
            if all(is_length(arm, apex + wheels.between) for arm in arms):
                line = unit(second * unit(arms[0]) + first * unit(arms[1]))
                if joint.module:
                    return apex + line * joint.module * first / 2 / wheels.radii(apex + line)[0]
                return apex + line * min(np.linalg.norm(arm) / (line @ unit(arm)) for arm in arms) / 2
        elif joint.module:
            # A worm touches its wheel on the line that is square to both axes.
            worm, wheel = wheels if first <= second else wheels[::-1]
            square, between = (
                cross(worm.direction, wheel.direction),
                wheels.between * (1 if first > second else -1),
            )
            reach = joint.module * max(first, second) / 2
            if abs(distance := between @ unit(square)) > reach:
                along = cross(between, worm.direction) @ -square / (square @ square)
                return (
                    wheels.centres[first <= second]
                    + along * wheel.direction
                    + reach * np.sign(distance) * unit(square)
                )
    raise KbError(
        msg(
            "give `at`, the pitch point. The `teeth` place it only between hinges with parallel axes, with "
            "axes that meet beyond them, or with skew axes and a `module` that leaves room for the worm."
        )
    )


def _on_rack(joint: Joint, bearings: Bearings, placed: dict[str, Joint]) -> Array:
    """The rack is on the side of its pinion on which its slide is drawn."""
    assert joint.teeth
    pinion, rack = joint.links[:: 1 if joint.teeth[0] else -1]
    slides = [x for x in placed.values() if type_of(x).is_slide and rack in x.links]
    hinges = [x for x in bearings.near(pinion, rack) if x.centre is not None]
    for slide, hinge in product(slides if joint.module else (), hinges):
        assert hinge.centre is not None
        assert joint.module
        side = cross(hinge.direction, unit(slide.axis))
        if is_length(arm := side * ((np.array(slide.at) - hinge.centre) @ side), np.array(slide.at)):
            return hinge.centre + unit(arm) * joint.module * max(joint.teeth) / 2
    raise KbError(
        msg(
            "give `at`, the pitch point; or the `module`, with the rack's slide drawn on the rack's side of "
            "the pinion."
        )
    )


def _is_internal(joint: Joint, wheels: Wheels, modules: dict[tuple[str, int], float]) -> bool:
    """Negative teeth say so; or the module, its own or that of a wheel which has another mesh."""
    assert joint.teeth
    if min(joint.teeth) < 0:
        return True
    pinion = min(zip(joint.links, joint.teeth, strict=True), key=lambda wheel: wheel[1])
    span = 2 * np.linalg.norm(wheels.between) / (joint.module or modules[pinion])
    return bool(abs(span - np.ptp(joint.teeth)) < _PROFILE_SHIFT * span and span < max(joint.teeth))
