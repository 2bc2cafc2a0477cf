"""A chain as engineers draw it, and its graph, as SVG that suits a light page and a dark one."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from string import ascii_uppercase

from kb.atlas.chain import Chain
from kb.atlas.layout import Layout, lay_out

WIDTH, HEIGHT, MARGIN = 240, 180, 18
_LONGEST_BAR = 95
_HINGE = 4.2
_HATCH = 5.0

# Mid-tones, which stand out on both backgrounds.
INK, GROUND, INPUT, OUTPUT = "#7c8798", "#b5763a", "#e5484d", "#2fa36b"
LINK = "#3f86d8"
GROUP_COLOURS = (LINK, "#a468d9", "#13a3ad", "#dd62a4", "#7d9a1c")


@dataclass(frozen=True)
class Marks:
    """What to show on a chain besides its bare links."""

    ground: int | None = None
    inputs: Collection[int] = ()
    """Hinges, as are `sliders`."""
    sliders: Collection[int] = ()
    output: int | None = None
    groups: tuple[Collection[int], ...] = ()
    """Links to be coloured alike."""
    numbered: bool = False
    lettered: bool = False


BARE = Marks()


def scheme_svg(chain: Chain, marks: Marks = BARE) -> str:
    layout = lay_out(chain)
    points = _fitted(layout.hinges)
    colours = _colours(chain, marks)
    shapes = []
    for link, outline in sorted(enumerate(layout.outlines), key=lambda item: -len(item[1])):
        shapes.append(_link([points[hinge] for hinge in outline], colours[link], link == marks.ground))
    for hinge, at in enumerate(points):
        if marks.ground in chain.edges[hinge]:
            shapes.append(_support(at))
    for hinge, at in enumerate(points):
        shapes.append(_joint(at, hinge in marks.sliders, hinge in marks.inputs))
    if marks.numbered:
        shapes += [_node(at, link, colours[link], 6.5) for link, at in enumerate(_centres(layout, points))]
    if marks.lettered:
        shapes += [_letter(points, layout, hinge) for hinge in range(len(points))]
    return _svg(shapes)


def graph_svg(chain: Chain) -> str:
    """Each link is a vertex where the scheme has the link's centre, so that the two can be compared."""
    layout = lay_out(chain)
    centres = _fitted(_centres(layout, layout.hinges))
    lines = _path(([centres[first], centres[second]] for first, second in chain.edges), INK, 1.6)
    radius = 11 if chain.links <= 8 else 9 if chain.links <= 12 else 7
    return _svg([lines, *(_node(at, link, LINK, radius) for link, at in enumerate(centres))])


def _colours(chain: Chain, marks: Marks) -> dict[int | None, str]:
    colours: dict[int | None, str] = dict.fromkeys(range(chain.links), LINK)
    for number, links in enumerate(marks.groups):
        colours |= dict.fromkeys(links, GROUP_COLOURS[number % len(GROUP_COLOURS)])
    colours |= {link: INPUT for hinge in marks.inputs for link in chain.edges[hinge]}
    return colours | {marks.output: OUTPUT, marks.ground: GROUND}


def _fitted(points: Sequence[complex]) -> list[complex]:
    xs, ys = [at.real for at in points], [at.imag for at in points]
    scale = min(
        (WIDTH - 2 * MARGIN) / (max(xs) - min(xs)), (HEIGHT - 2 * MARGIN) / (max(ys) - min(ys)), _LONGEST_BAR
    )
    middle = complex(max(xs) + min(xs), max(ys) + min(ys)) / 2
    return [((at - middle) * scale).conjugate() + complex(WIDTH, HEIGHT) / 2 for at in points]


def _centres(layout: Layout, points: Sequence[complex]) -> list[complex]:
    return [sum(points[hinge] for hinge in outline) / len(outline) for outline in layout.outlines]


def _path(lines: Iterable[list[complex]], colour: str, width: float, more: str = 'fill="none"') -> str:
    steps = "".join("M" + " ".join(f"{at.real:.1f},{at.imag:.1f}" for at in line) for line in lines)
    return f'<path d="{steps}" stroke="{colour}" stroke-width="{width}" {more}/>'


def _link(corners: list[complex], colour: str, is_ground: bool) -> str:
    """The ground is dashed: in a mechanism it is not drawn, only its supports are."""
    dashes = 'stroke-dasharray="2 5"' if is_ground else ""
    if len(corners) == 2:
        return _path([corners], colour, 2 if is_ground else 3, dashes)
    plate = _path([[*corners, corners[0]]], colour, 2, f'fill="{colour}" fill-opacity="0.12" {dashes}')
    return plate if is_ground else plate + _path(_hatching(corners), colour, 0.7)


def _hatching(corners: list[complex]) -> list[list[complex]]:
    slant = (1 - 1j) / 2**0.5
    turned = [corner / slant for corner in corners]
    lines = []
    for step in range(
        int(min(at.imag for at in turned) / _HATCH), int(max(at.imag for at in turned) / _HATCH) + 1
    ):
        level = step * _HATCH
        cuts = sorted(
            a.real + (b.real - a.real) * (level - a.imag) / (b.imag - a.imag)
            for a, b in zip(turned, [*turned[1:], turned[0]], strict=True)
            if (a.imag <= level) != (b.imag <= level)
        )
        lines += [[complex(x, level) * slant for x in cuts[i : i + 2]] for i in range(0, len(cuts), 2)]
    return lines


def _support(at: complex) -> str:
    foot = at + 11j
    earth = [[foot + x, foot + x - 3 + 4j] for x in range(-6, 11, 4)]
    return _path([[foot - 6, at, foot + 6], [foot - 9, foot + 10], *earth], GROUND, 1.3)


def _joint(at: complex, slides: bool, driven: bool) -> str:
    paint = f'fill="{INPUT if driven else "#fff"}" stroke="#3d4655" stroke-width="1.5"'
    if slides:
        return f'<rect x="{at.real - 7.5:.1f}" y="{at.imag - 5:.1f}" width="15" height="10" {paint}/>'
    return f'<circle cx="{at.real:.1f}" cy="{at.imag:.1f}" r="{_HINGE}" {paint}/>'


def _node(at: complex, link: int, colour: str, radius: float) -> str:
    disc = f'<circle cx="{at.real:.1f}" cy="{at.imag:.1f}" r="{radius}" fill="{colour}"/>'
    return disc + _text(at, str(link), "#fff", 1.3 * radius)


def _letter(points: list[complex], layout: Layout, hinge: int) -> str:
    """On the side of the hinge that is furthest from its links, and not below, where a support may stand."""
    at = points[hinge]
    others = [
        points[other] - at
        for outline in layout.outlines
        if hinge in outline
        for other in outline
        if other != hinge
    ]
    taken = [1j, *(other / abs(other) for other in others)]
    side = max(
        (1j ** (step / 3) for step in range(12)), key=lambda side: min(abs(side - way) for way in taken)
    )
    name = ascii_uppercase[hinge] if len(points) <= len(ascii_uppercase) else ""
    return _text(at + complex(15 * side.real, 12 * side.imag), name, INK, 10)


def _text(at: complex, text: str, colour: str, size: float) -> str:
    place = f'x="{at.real:.1f}" y="{at.imag + 0.35 * size:.1f}"'
    return f'<text {place} fill="{colour}" font-size="{size:.1f}">{text}</text>'


def _svg(shapes: Iterable[str]) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" stroke-linecap="round" '
        'stroke-linejoin="round" font-family="sans-serif" font-weight="600" text-anchor="middle">'
        f"{''.join(shapes)}</svg>"
    )
