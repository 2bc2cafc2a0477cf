"""Type synthesis: chains with a ground, inputs, sliders and an output chosen, each once up to isomorphism."""

import re
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import combinations
from string import ascii_uppercase

import numpy as np
from numpy.typing import NDArray

from kb.atlas.chain import Chain
from kb.atlas.groups import assur_groups
from kb.atlas.identity import parse_id, symmetries
from kb.atlas.names import inversion_id
from kb.geometry import screws
from kb.numerics.rank import EXACT, null_space, rank

MAX_LETTERED_LINKS = 18
"""Joints are named A to Z, and a larger chain can have more than that."""
JOINT_KINDS = ("any", "revolute", "prismatic")

Masks = NDArray[np.int64]
Hinges = tuple[int, ...]
"""Places in `Chain.edges`, rising."""

_ID = re.compile(r"([^@]+)@([0-9]{1,2})\.in([a-z]+)(?:\.out([0-9]{1,2}))?(?:\.p([a-z]+))?")


@dataclass(frozen=True)
class Need:
    """What a designer asks of a structure. There are as many inputs as freedoms, all on the ground."""

    sliders: int = 0
    drive: str = "any"
    output: str | None = None
    """The kind of joint by which an output link stands on the ground; None if no output is marked."""
    dyads_only: bool = False


@dataclass(frozen=True)
class Structure:
    chain: Chain
    ground: int
    inputs: Hinges
    output: int | None = None
    sliders: Hinges = ()

    @property
    def input_links(self) -> list[int]:
        return [sum(self.chain.edges[hinge]) - self.ground for hinge in self.inputs]

    @property
    def id(self) -> str:
        return (
            f"{inversion_id(self.chain.id, self.ground)}.in{letters(self.inputs)}"
            + ("" if self.output is None else f".out{self.output}")
            + (f".p{letters(self.sliders)}" if self.sliders else "")
        )


def letters(hinges: Iterable[int]) -> str:
    return "".join(ascii_uppercase[hinge] for hinge in hinges)


@dataclass(frozen=True)
class _Symmetry:
    links: tuple[int, ...]
    hinges: tuple[int, ...]


def _symmetries(chain: Chain) -> list[_Symmetry]:
    number = {frozenset(ends): hinge for hinge, ends in enumerate(chain.edges)}
    return [
        _Symmetry(image, tuple(number[frozenset(image[link] for link in ends)] for ends in number))
        for image in symmetries(chain)
    ]


def _distinct(
    choices: Iterable[Hinges], group: Sequence[_Symmetry]
) -> Iterator[tuple[Hinges, Sequence[_Symmetry]]]:
    """The least choice of each orbit, with the symmetries that keep it."""
    for choice in choices:
        if len(group) == 1:
            yield choice, group
            continue
        images = [tuple(sorted(symmetry.hinges[hinge] for hinge in choice)) for symmetry in group]
        if choice == min(images):
            yield choice, [symmetry for symmetry, image in zip(group, images, strict=True) if image == choice]


def structures_on(chain: Chain, need: Need) -> Iterator[Structure]:
    """The choices are made in turn, each only up to the symmetries that the earlier ones leave.

    >>> [found.id for found in structures_on(parse_id("4-aa3"), Need(sliders=1, drive="revolute"))]
    ['4-aa3@0.inA.pB', '4-aa3@0.inA.pC', '4-aa3@0.inA.pD']
    """
    slider_sets = _slider_sets(chain, need.sliders)
    if not len(slider_sets):
        return
    edges, whole_group = chain.edges, _symmetries(chain)
    motion = _GeneralMotion(chain)
    for ground in range(chain.links):
        if any(symmetry.links[ground] < ground for symmetry in whole_group):
            continue
        group = [symmetry for symmetry in whole_group if symmetry.links[ground] == ground]
        on_ground = [hinge for hinge, ends in enumerate(edges) if ground in ends]
        for inputs, keeping_inputs in _distinct(combinations(on_ground, chain.dof), group):
            if not motion.is_sound(inputs, ()):
                continue  # Sliders never mend what is wrong with hinges.
            if need.dyads_only and any(len(g.links) > 2 for g in assur_groups(chain, ground, inputs)):
                continue
            outputs = [(hinge,) for hinge in on_ground if hinge not in inputs] if need.output else [()]
            for output, keeping_output in _distinct(outputs, keeping_inputs):
                link = sum(edges[output[0]]) - ground if output else None
                kinds = dict.fromkeys(inputs, need.drive) | dict.fromkeys(output, need.output)
                for sliders, _ in _distinct(_fitting(slider_sets, kinds), keeping_output):
                    if motion.is_sound(inputs, sliders):
                        yield Structure(chain, ground, inputs, link, sliders)


@lru_cache(maxsize=16)
def _all_sets(hinges: int, count: int) -> Masks:
    return np.array([_mask(chosen) for chosen in combinations(range(hinges), count)], np.int64)


def _mask(hinges: Iterable[int]) -> int:
    return sum(1 << hinge for hinge in hinges)


def _slider_sets(chain: Chain, count: int) -> Masks:
    """Those that leave every loop two hinges: a quick test that spares most of the work on ranks."""
    from_first_link, loops = {0: 0}, [0]
    waiting = deque(enumerate(chain.edges))
    while waiting:
        hinge, ends = waiting.popleft()
        paths = [from_first_link[link] for link in ends if link in from_first_link]
        if len(paths) == 2:
            loops += [loop ^ paths[0] ^ paths[1] ^ 1 << hinge for loop in loops]
        elif paths:
            from_first_link = dict.fromkeys(ends, paths[0] | 1 << hinge) | from_first_link
        else:
            waiting.append((hinge, ends))
    sets = _all_sets(chain.hinges, count)
    for loop in loops[1:]:
        sets = sets[np.bitwise_count(loop & ~sets) >= 2]
    return sets


def _fitting(sets: Masks, kinds: Mapping[int, str | None]) -> Iterator[Hinges]:
    settled = _mask(hinge for hinge, kind in kinds.items() if kind != "any")
    sliding = _mask(hinge for hinge, kind in kinds.items() if kind == "prismatic")
    for mask in sets[sets & settled == sliding].tolist():
        yield tuple(hinge for hinge in range(mask.bit_length()) if mask >> hinge & 1)


@lru_cache(maxsize=64)
def _loops(chain: Chain) -> screws.Array:
    """Rows that span the closed loops, as signed sums of hinges."""
    incidence = np.zeros((chain.links, chain.hinges))
    for hinge, ends in enumerate(chain.edges):
        incidence[ends, hinge] = (1, -1)
    return null_space(incidence)


def loop_equations(
    chain: Chain, sliders: Hinges, places: NDArray[np.complex128], directions: NDArray[np.complex128]
) -> screws.Array:
    """The matrix that the joints' rates must send to zero; a slider uses its direction, a hinge its place."""
    twists = np.array([np.ones(len(places)), places.imag, -places.real])
    for hinge in sliders:
        twists[:, hinge] = (0, directions[hinge].real, directions[hinge].imag)
    return (twists[:, None] * _loops(chain)).reshape(-1, len(places))


class _GeneralMotion:
    """How a chain moves when its geometry is nothing special."""

    def __init__(self, chain: Chain) -> None:
        self.chain = chain
        self.places, self.directions = np.random.default_rng(0).normal(size=(2, chain.hinges, 2)) @ (1, 1j)
        self.rates = cache(self._rates)

    def _rates(self, sliders: Hinges) -> screws.Array | None:
        rates = null_space(loop_equations(self.chain, sliders, self.places, self.directions))
        every_joint_moves = np.abs(rates).max(axis=0).min() > EXACT
        return rates if len(rates) == self.chain.dof and every_joint_moves else None

    def is_sound(self, inputs: Hinges, sliders: Hinges) -> bool:
        """It keeps its mobility, no joint is locked, and the inputs are free and settle all the rest."""
        rates = self.rates(sliders)
        return rates is not None and (len(inputs) == 1 or rank(rates[:, inputs]) == len(inputs))


def parse_structure(text: str) -> Structure | None:
    """The sound structure that an id spells, in any letter case."""
    match = _ID.fullmatch(text.strip().lower())
    chain = match and parse_id(match[1])
    if not match or not chain or chain.links > MAX_LETTERED_LINKS:
        return None
    inputs, sliders = (tuple(sorted({ord(sign) - ord("a") for sign in match[i] or ""})) for i in (3, 5))
    structure = Structure(chain, int(match[2]), inputs, sliders=sliders)
    grounded = {
        hinge: sum(ends) - structure.ground
        for hinge, ends in enumerate(chain.edges)
        if structure.ground in ends
    }
    if (
        len(inputs) != chain.dof
        or not grounded.keys() >= set(inputs)
        or max(sliders, default=0) >= chain.hinges
    ):
        return None
    if match[4]:
        structure = replace(structure, output=int(match[4]))
        if structure.output not in [link for hinge, link in grounded.items() if hinge not in inputs]:
            return None
    return structure if _GeneralMotion(chain).is_sound(inputs, sliders) else None
