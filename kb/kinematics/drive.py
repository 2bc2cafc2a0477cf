"""The inputs of a mechanism, and the part of their sweep that it can follow."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from kb.errors import KbError, LimitError, did_you_mean, quoted
from kb.kinematics.trajectory import Event, listed
from kb.model.joints.chain import ScrewChain
from kb.model.joints.types import type_of
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array
from kb.numerics.jets import Value
from kb.text import msg

MAX_STEPS_BY_LINKS = 5_000_000
MAX_TURNS = 100
ROWS_A_TURN = 360
"""Computed however few are asked for, since peaks and dead points need them."""
ROWS_AT_ONCE = 4_000
"""Few enough for the arrays to stay in the processor's cache."""
USUAL_STROKE = 0.25
"""Of a sliding input, in sizes of the mechanism."""
SLIDE_SEARCH = 4.0
"""How many sizes ahead a lone sliding input looks for a limit."""
SAME_SWEEP = 1e-6
"""Events as near as this are in one place."""
_EVENT_DIGITS = 9
INSET = 1e-4
"""The share of the range that is left out at a limit, where velocities have no finite value."""


@dataclass(frozen=True)
class Input:
    joint: str
    turning: bool
    gain: float
    """Radians or `units` for a unit of the sweep."""
    rate: float
    index: int = 0
    """Among the joint's coordinates."""
    freedom: str = ""
    """Rx…Tz, if the joint has several."""
    has_stroke: bool = False

    @property
    def name(self) -> str:
        return f"{self.joint}.{self.freedom}" if self.freedom else self.joint

    def shown(self, sweep: Value) -> Value:
        """How far it has moved, in degrees or `units`."""
        return np.rint(sweep * (math.degrees(self.gain) * 1e11)) / 1e11 if self.turning else sweep * self.gain

    def shown_event(self, sweep: float) -> float:
        """The same without the digits that finding an event leaves uncertain: 90 and not 90.00000001."""
        unit = math.degrees(self.gain) if self.turning else self.gain
        return round(sweep * unit, _EVENT_DIGITS - math.ceil(math.log10(abs(unit)))) + 0.0


@dataclass(frozen=True)
class Range:
    start: float
    end: float
    whole_turns: bool = False
    """Then the end is left out of the rows."""
    limited: bool = False
    inset: float = 0.0
    """How far short of a limit it ends."""

    def meets(self, sweep: float) -> bool:
        """Whether an event is in the range, or is a limit at its end. Whole turns end as they began."""
        if self.whole_turns:
            return self.start - SAME_SWEEP < sweep < self.end - SAME_SWEEP
        return self.start - SAME_SWEEP - self.inset < sweep < self.end + self.inset + SAME_SWEEP

    def rows(self, steps: int) -> tuple[Array, int]:
        """The sweeps to compute, and the stride of those asked for: peaks and dead points need many rows."""
        gaps = steps if self.whole_turns else max(steps - 1, 1)
        stride = math.ceil((ROWS_A_TURN - 1) * max(1.0, (self.end - self.start) / math.tau) / gaps)
        spaced = _spaced if gaps * stride < ROWS_AT_ONCE else np.linspace
        return spaced(self.start, self.end, gaps * stride + 1), stride


@lru_cache(maxsize=16)
def _spaced(start: float, end: float, count: int) -> Array:
    """The same rows are the same array, by which a linkage knows those that it has placed already."""
    sweep = np.linspace(start, end, count)
    sweep.flags.writeable = False
    return sweep


@dataclass(frozen=True)
class Drive:
    inputs: tuple[Input, ...]
    span: float
    """The sweep that is asked for."""
    has_stroke: bool
    behind: float = 0.0
    ahead: float = 0.0
    """How far before and after the drawn pose single rows may be asked for."""
    stops: tuple[float, float] = (-math.inf, math.inf)
    """The sweeps between which every input is within its joint's `limits`."""
    window: tuple[float, float] | None = None
    """What is swept instead of the span, where those `limits` decide it."""

    @cached_property
    def lead(self) -> Input:
        """The input that the column `input` and the speed refer to."""
        return next(each for each in self.inputs if each.gain)

    @property
    def search(self) -> float:
        """How far to look for limits."""
        lone_slide = len(self.inputs) == 1 and not self.lead.turning and not self.has_stroke
        return max(self.span, self.behind, self.ahead, SLIDE_SEARCH if lone_slide else 0.0)

    def sweep_rate(self, speed: float) -> float:
        return speed * abs(self.lead.rate / self.lead.gain)

    def range_within(self, first: Event | None = None, last: Event | None = None) -> Range:
        """What is swept, given the limits."""
        lower, upper = first.sweep if first else -math.inf, last.sweep if last else math.inf
        free = self._range_between(first, last)
        if not self.window and self.stops[0] <= free.start and free.end <= self.stops[1]:
            return free
        start, end = self.window or (max(free.start, self.stops[0]), min(free.end, self.stops[1]))
        margin = INSET * min(end - start, upper - lower)
        start, end = max(start, lower + margin), min(end, upper - margin)
        if end - start < SAME_SWEEP:
            raise _no_room(self.inputs)
        return Range(start, end, limited=True, inset=margin)

    def _range_between(self, first: Event | None, last: Event | None) -> Range:
        lower, upper = first.sweep if first else -math.inf, last.sweep if last else math.inf
        margin = INSET * min(self.span, upper - lower)
        if first and last and not self.has_stroke:
            margin = INSET * (upper - lower)
            return Range(lower + margin, upper - margin, limited=True, inset=margin)
        start = max(0.0, lower + margin)
        if upper - margin > self.span:
            turns = abs(self.lead.gain) * self.span / math.tau
            whole = self.lead.turning and not start and math.isclose(turns, round(turns))
            return Range(start, self.span, whole, inset=margin if start else 0.0)
        if not self.has_stroke or upper < 2 * margin:
            start = max(lower + margin, upper - self.span)
        return Range(start, upper - margin, limited=True, inset=margin)


@dataclass(frozen=True)
class Driven:
    """An input before its sweep is known."""

    joint: str
    index: int
    freedom: str
    turning: bool
    stroke: float | None


def input_name(joint: str, chain: ScrewChain, index: int) -> str:
    return f"{joint}.{chain.freedoms[index]}" if chain.dof > 1 else joint


def driven_freedoms(mechanism: Mechanism, chains: Mapping[str, ScrewChain]) -> Iterator[Driven]:
    for name, joint in mechanism.joints.items():
        if not joint.driven:
            continue
        chain = chains[name]
        if not chain.dof:
            raise KbError(msg("The joint {name} has no freedom to drive.", name=quoted(name)))
        if chain.dof > 1 and not joint.drives:
            raise KbError(
                msg(
                    "The joint {name} has the freedoms {freedoms}. Say which are driven: {key} in the file, "
                    "or {flag}.",
                    name=quoted(name),
                    freedoms=", ".join(chain.freedoms),
                    key=f"drives = {{ {chain.freedoms[0]} = 30 }}",
                    flag=f"--drive {input_name(name, chain, 0)}",
                )
            )
        strokes = joint.drives.items() if joint.drives else [(chain.freedoms[0], joint.stroke)]
        for freedom, stroke in strokes:
            index = chain.freedoms.index(freedom) if chain.dof > 1 else 0
            screw = chain.screws[chain.columns.index(index)]
            yield Driven(name, index, freedom * (chain.dof > 1), bool(screw.turn.any()), stroke)


def with_inputs(mechanism: Mechanism, names: Sequence[str]) -> Mechanism:
    """The mechanism with these joints or freedoms (`A`, `B.Tx`) driven, and no others."""
    chosen: dict[str, dict[str, float | None]] = {}
    for typed in names:
        name, _, freedom = (typed, "", "") if typed in mechanism.joints else typed.rpartition(".")
        if name not in mechanism.joints:
            raise KbError(
                msg(
                    "There is no joint {name} to drive.{hint}",
                    name=quoted(name or typed),
                    hint=did_you_mean(name or typed, mechanism.joints),
                )
            )
        joint, strokes = mechanism.joints[name], chosen.setdefault(name, {})
        given: dict[str, float | None] = dict(joint.drives or {})
        if freedom := freedom.capitalize():
            type_of(joint).check_freedoms(joint, [freedom], name)
        strokes |= {freedom: given.get(freedom, joint.stroke)} if freedom else given
    joints = {
        name: joint.model_copy(update={"driven": name in chosen, "drives": chosen.get(name) or None})
        for name, joint in mechanism.joints.items()
    }
    return mechanism.model_copy(update={"joints": joints})


def most_steps(mechanism: Mechanism) -> int:
    """A traced point has its columns too, and so has each of very many joints."""
    return MAX_STEPS_BY_LINKS // (
        max(len(mechanism.links), len(mechanism.joints) // 2) + len(mechanism.points)
    )


def drive_of(mechanism: Mechanism, driven: Sequence[Driven], size: float) -> Drive:
    travels, rates = {}, {}
    limits = {x: limits for x in driven if (limits := mechanism.joints[x.joint].limits) and not x.freedom}
    keeps_rates = any(mechanism.joints[each.joint].rate is not None for each in driven) and len(driven) > 1
    windows = {}
    for each in driven:
        usual, rate = 360.0 if each.turning else USUAL_STROKE * size, mechanism.joints[each.joint].rate
        rates[each] = 1.0 if rate is None else rate
        if each in limits and each.stroke is None and not keeps_rates:
            windows[each] = low, high = _usual_window(limits[each], usual, each.turning)
            # Inputs move in proportion, so each of several heads for its farther limit.
            usual = max(high, -low) if len(driven) == 1 else high if high >= -low else low
        travel = rates[each] * (usual if each.stroke is None else each.stroke)
        travels[each] = math.radians(travel) if each.turning else travel
    sweeps = {each: abs(travel) / (1.0 if each.turning else size) for each, travel in travels.items()}
    span = max(sweeps.values())
    if span < 1e-9 and any(low == high for low, high in windows.values()):
        raise _no_room(driven)
    if span < 1e-9:
        raise KbError(
            msg(
                "No input moves: the `rate` or `stroke` of {names} is zero.",
                names=", ".join(dict.fromkeys(each.joint for each in driven)),
            )
        )
    most_turns = max(1, min(MAX_TURNS, most_steps(mechanism) // ROWS_A_TURN))
    if span > most_turns * math.tau * (1 + 1e-9):
        raise LimitError(
            msg(
                "The sweep of {name} is too long: the limit is {turns} turns, or {sizes} sizes of the "
                "mechanism.",
                name=quoted(max(sweeps, key=sweeps.__getitem__).joint),
                turns=most_turns,
                sizes=int(most_turns * math.tau),
            )
        )
    inputs = tuple(
        Input(x.joint, x.turning, travels[x] / span, rates[x], x.index, x.freedom, x.stroke is not None)
        for x in driven
    )
    drive = Drive(inputs, span, any(each.has_stroke for each in inputs))
    if not limits:
        return drive
    by_driven = dict(zip(driven, inputs, strict=True))
    stops = _common_sweeps({by_driven[each]: ends for each, ends in limits.items()})
    start, end = _common_sweeps({by_driven[each]: ends for each, ends in (limits | windows).items()})
    start, end = max(start, -span if windows and not drive.has_stroke else 0.0), min(end, span)
    if end - start < SAME_SWEEP:
        raise _no_room(driven)
    is_usual = not start and span - end < SAME_SWEEP and not (windows and stops[1] - span < SAME_SWEEP)
    return replace(drive, stops=stops, window=None if is_usual else (start, end), behind=max(0.0, -start))


def _usual_window(limits: tuple[float, float], usual: float, turning: bool) -> tuple[float, float]:
    """From limit to limit; of more than a turn or an endless slide, the usual sweep nearest the drawing."""
    low, high = limits
    if high - low <= (usual if turning else usual / USUAL_STROKE * MAX_TURNS * math.pi):
        return limits
    start = min(max(0.0, low), high - usual)
    return start, start + usual


def _common_sweeps(travels: Mapping[Input, tuple[float, float]]) -> tuple[float, float]:
    """Those at which each input is between its two positions. One that stands still has no say."""
    ends = [
        sorted((math.radians(x) if each.turning else x) / each.gain for x in positions)
        for each, positions in travels.items()
        if each.gain
    ]
    return max((low for low, _ in ends), default=-math.inf), min((high for _, high in ends), default=math.inf)


def _no_room(inputs: Sequence[Input | Driven]) -> KbError:
    return KbError(
        msg(
            "The inputs {names} have no room to move within their `limits`.",
            names=listed(each.joint for each in inputs),
        )
    )
