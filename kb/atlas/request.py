"""Which chains are asked for, checked against arithmetic and the limits."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from numbers import Integral

from kb.atlas.chain import MAX_LINKS, assortment_of
from kb.errors import KbError, LimitError, not_whole, quoted
from kb.text import msg

MAX_LOOPS = 8


@dataclass(frozen=True)
class Request:
    """The chains of `links` links and mobility `dof`; with mobility 0, the Baranov trusses."""

    links: int
    dof: int
    assortment: tuple[int, ...] | None = None
    fractionated: bool | None = None
    planar: bool | None = None

    @property
    def hinges(self) -> int:
        return (3 * (self.links - 1) - self.dof) // 2

    @property
    def loops(self) -> int:
        return self.hinges - self.links + 1

    @property
    def degree_sequences(self) -> list[tuple[int, ...]]:
        """The hinges of the polygonal links, for each link assortment that is asked for."""
        # Each loop through a link takes two of its hinges only if the link is a cut link.
        most = 2 * self.loops if self.dof > 1 else self.loops + 1
        spare = _partitions(2 * self.loops - 2, most - 2)
        sequences = [tuple(part + 2 for part in parts) or (2,) for parts in spare]
        return [
            degrees for degrees in sequences if self.assortment in (None, assortment_of(degrees, self.links))
        ]

    @property
    def assortments(self) -> list[tuple[int, ...]]:
        """Those that the numbers of links and hinges allow; some may have no chain."""
        return [assortment_of(degrees, self.links) for degrees in self.degree_sequences]


def _partitions(total: int, largest: int) -> Iterator[tuple[int, ...]]:
    if not total:
        yield ()
    for part in range(1, min(total, largest) + 1):
        yield from ((part, *rest) for rest in _partitions(total - part, part))


def checked_request(
    links: int,
    dof: int | None = None,
    baranov: bool = False,
    assortment: str | Sequence[int] | None = None,
    fractionated: bool | None = None,
    planar: bool | None = None,
) -> Request:
    """The request, or a `KbError` that says why no such chain can exist. `dof` is 1, or 0 for trusses."""
    links = whole_number(links, "links")
    dof = (0 if baranov else 1) if dof is None else whole_number(dof, "dof")
    _check_mobility(dof, baranov)
    _check_size(Request(links, dof))
    counts = None if assortment is None else _checked_assortment(assortment, Request(links, dof))
    return Request(links, dof, counts, fractionated, planar)


def whole_number(value: object, name: str, least: int | None = None) -> int:
    if not isinstance(value, Integral) or isinstance(value, bool):
        raise not_whole(name, value)
    if least is not None and int(value) < least:
        raise KbError(msg("{name} cannot be less than {least}.", name=name, least=least))
    return int(value)


def _check_mobility(dof: int, baranov: bool) -> None:
    if baranov and dof:
        raise KbError(msg("A Baranov truss has mobility 0, not {dof}.", dof=dof))
    if dof < 1 and not baranov:
        raise KbError(
            msg(
                "A chain has mobility 1 or more, as it has no rigid part. "
                "For mobility 0, ask for Baranov trusses (--baranov)."
            )
        )


def _check_size(request: Request) -> None:
    links, dof = request.links, request.dof
    if links < dof + 3:
        raise KbError(
            msg(
                "Mobility {dof} takes at least {least} links, joined in one loop; {links} cannot give it.",
                dof=dof,
                least=dof + 3,
                links=links,
            )
        )
    if links > MAX_LINKS or request.loops > MAX_LOOPS:
        raise LimitError(
            msg(
                "The atlas goes up to {links} links and {loops} independent loops ({most} links at mobility "
                "1).",
                links=MAX_LINKS,
                loops=MAX_LOOPS,
                most=2 * MAX_LOOPS + 2,
            )
        )
    if (links - dof) % 2 == 0:
        raise KbError(
            msg(
                "No chain has {links} links and mobility {dof}: it would need (3·({links} − 1) − {dof})/2 = "
                "{hinges} hinges. One of the two numbers must be even and the other odd; "
                "try {fewer} or {more} links.",
                links=links,
                dof=dof,
                hinges=request.hinges + 0.5,
                fewer=links - 1,
                more=links + 1,
            )
        )


def _checked_assortment(given: str | Sequence[int], request: Request) -> tuple[int, ...]:
    if not isinstance(given, str):
        counts = [whole_number(count, "assortment", least=0) for count in given]
    elif re.fullmatch(r"[\[( ]*[0-9]{1,2}([,;/ -]+[0-9]{1,2}){0,30}[\]) ]*", given):
        counts = [int(count) for count in re.findall("[0-9]+", given)]
    else:
        raise KbError(
            msg(
                "An assortment is the numbers of binary, ternary, quaternary… links, such as 4,4; not "
                "{given}.",
                given=quoted(given),
            )
        )
    while counts and not counts[-1]:
        counts.pop()
    sockets = sum(hinges * count for hinges, count in enumerate(counts, 2))
    if (sum(counts), sockets) != (request.links, 2 * request.hinges):
        possible = [",".join(map(str, possible)) for possible in request.assortments]
        raise KbError(
            msg(
                "The assortment {given} has {has_links} links and {has_hinges} hinges, but these chains have "
                "{links} and {hinges}. Try {possible}.",
                given=quoted(given),
                has_links=sum(counts),
                has_hinges=f"{sockets / 2:g}",
                links=request.links,
                hinges=request.hinges,
                possible=" | ".join(possible[:6]),
            )
        )
    return tuple(counts)
