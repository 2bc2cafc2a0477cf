"""A mechanism's graph as SVG: links are the nodes, coloured by Assur group, and joints the edges."""

from collections import Counter
from collections.abc import Mapping, Sequence
from html import escape

import networkx as nx
import numpy as np

from kb.drawing.chain import GROUP_COLOURS, INK, INPUT
from kb.model.link_names import link_titles
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array

MAX_LINKS = 150
OTHER = "#a9b1bd"
_WIDTH, _HEIGHT = 520, 360
_MARGINS = (70, 34)
_MOST_LABELLED = 32
_LONGEST_LABEL = 18


def group_colour(index: int) -> str:
    return GROUP_COLOURS[index % len(GROUP_COLOURS)]


def link_colours(ground: str, inputs: Sequence[str], groups: Sequence[Sequence[str]]) -> dict[str, str]:
    grouped = {link: group_colour(i) for i, links in enumerate(groups) for link in links}
    return grouped | dict.fromkeys(inputs, INPUT) | {ground: INK}


def graph_svg(mechanism: Mechanism, colours: Mapping[str, str], lang: str = "en") -> str:
    """The ground is a square, and a driven joint a thick edge."""
    graph, titles = mechanism.graph, link_titles(mechanism.links, mechanism.name)
    places = dict(zip(graph, _laid_out(graph), strict=True))
    is_labelled = len(graph) <= _MOST_LABELLED
    radius = 11 if len(graph) <= 12 else 8 if is_labelled else 4.5
    shapes, labels = [], []
    drawn: Counter[frozenset[str]] = Counter()
    for first, second, name in graph.edges(keys=True):
        ends, siblings = frozenset((first, second)), graph.number_of_edges(first, second)
        start, end = (places[link] for link in sorted(ends))
        across = (end - start)[::-1] * (1, -1) / max(np.linalg.norm(end - start), 1e-9)
        middle = (start + end) / 2 + across * (drawn[ends] - (siblings - 1) / 2) * min(34, 200 / siblings)
        # Edges often cross at their middles, so the name stands nearer the less crowded end.
        aside = 0.12 * (end - start) * np.sign(np.subtract(*(graph.degree(link) for link in sorted(ends))))
        drawn[ends] += 1
        colour, width = (INPUT, 3.2) if mechanism.joints[name].driven else (INK, 1.5)
        path = f"M{_xy(start)} Q{_xy(2 * middle - (start + end) / 2)} {_xy(end)}"
        shapes.append(f'<path d="{path}" stroke="{colour}" stroke-width="{width}"/>')
        labels.append(
            _label(middle + aside + 9 * across * np.sign(-across[1] or 1), name, INK, 'font-style="italic"')
        )
    for link, (x, y) in places.items():
        colour, corner = colours.get(link, OTHER), 2 if link == mechanism.ground else radius
        box = f'x="{x - radius:.1f}" y="{y - radius:.1f}" width="{2 * radius}" height="{2 * radius}"'
        shapes.append(f'<rect {box} rx="{corner}" fill="{colour}"/>')
        at = places[link] + (0, (radius + 10) * _free_side(places[link], [places[n] for n in graph[link]]))
        labels.append(_label(at, titles[link](lang), INK if colour == OTHER else colour, 'font-weight="600"'))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}" fill="none" '
        f'text-anchor="middle" font-family="sans-serif" font-size="{15 if len(graph) <= 12 else 12}">'
        f"{''.join(shapes + labels * is_labelled)}</svg>"
    )


def _xy(point: Array) -> str:
    return "{:.1f},{:.1f}".format(*point)


def _label(at: Array, text: str, colour: str, style: str) -> str:
    shown = text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"
    return f'<text x="{at[0]:.1f}" y="{at[1] + 5:.1f}" fill="{colour}" {style}>{escape(shown)}</text>'


def _free_side(place: Array, neighbours: list[Array]) -> int:
    """−1 above a node or +1 below it, whichever its edges keep farther from."""
    ways = np.array(neighbours) - place
    sines = ways[:, 1] / np.maximum(np.linalg.norm(ways, axis=1), 1e-9)
    return -1 if sines.max() >= -sines.min() else 1


def _laid_out(graph: nx.MultiGraph) -> Array:
    """Distances on the page follow those in the graph (stress majorisation); the ground is at the bottom."""
    lengths = dict(nx.all_pairs_shortest_path_length(graph))
    wanted = np.array([[lengths[a][b] for b in graph] for a in graph], dtype=float)
    weights = np.divide(1, wanted**2, out=np.zeros_like(wanted), where=wanted > 0)
    solver = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights)
    places = np.random.default_rng(0).normal(size=(12 if len(graph) <= _MOST_LABELLED else 2, len(graph), 2))
    for _ in range(120):
        apart = np.linalg.norm(places[:, :, None] - places[:, None], axis=-1) + 1e-9
        pull = weights * wanted / apart
        places = solver @ (pull.sum(axis=2, keepdims=True) * places - pull @ places)
    best = places[(weights * (apart - wanted) ** 2).sum(axis=(1, 2)).argmin()]
    best = best @ np.linalg.svd(best, full_matrices=False)[2].T
    best *= np.where(best[0] * (-1, 1) < 0, -1, 1)
    size = np.ptp(best, axis=0)
    room = np.array([_WIDTH, _HEIGHT]) - 2 * np.array(_MARGINS)
    scales = room / np.maximum(size, 1e-9)
    scales = np.minimum(np.minimum(scales, 1.5 * scales.min()), 220)
    return (best - best.min(axis=0) - size / 2) * scales + (_WIDTH / 2, _HEIGHT / 2)
