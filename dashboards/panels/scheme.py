"""A mechanism's scheme on a page, with the colours of its links."""

from base64 import b64encode
from collections.abc import Collection
from html import escape

import streamlit as st

from kb.drawing.scheme import scheme_of
from kb.drawing.scheme_3d import to_figure
from kb.drawing.scheme_shapes import Scheme
from kb.drawing.scheme_svg import to_svg
from kb.model.link_names import explained
from kb.model.mechanism import Mechanism
from kb.text import msg

from ..language import t

MAX_DRAWN_JOINTS = 3_000
_MAX_IN_LEGEND = 24


def show(
    mechanism: Mechanism, highlight: Collection[str] = (), key: str = "scheme", still: bool = False
) -> None:
    """A `still` scheme cannot be turned, and is far quicker to show: for a page with the animation on it."""
    if len(mechanism.joints) > MAX_DRAWN_JOINTS:
        st.caption(t(msg("Schemes are drawn up to {n} joints.", n=MAX_DRAWN_JOINTS)))
        return
    scheme = _scheme(mechanism.model_dump_json(), mechanism)
    still = still or scheme.flat
    if still:
        st.html(image(to_svg(scheme, 600, 420, highlight=highlight), t(msg("Scheme"))))
    else:
        figure = to_figure(scheme, 400, highlight=highlight)
        st.plotly_chart(figure, key=key, config={"displayModeBar": False, "scrollZoom": False})
    if len(scheme.colours) <= _MAX_IN_LEGEND:
        st.html(_legend(scheme, mechanism.name))
    if not (mechanism.has_geometry or mechanism.lengths):
        st.caption(t(msg("A bare structure: the places are arbitrary.")))
    elif not still:
        st.caption(t(msg("Drag to turn the scheme.")), text_alignment="center")


def image(svg: str, alt: str) -> str:
    """As an image, an SVG can neither run nor load anything."""
    source = "data:image/svg+xml;base64," + b64encode(svg.encode()).decode()
    return f'<img src="{source}" alt="{escape(alt)}" style="display:block;width:100%;max-height:440px">'


@st.cache_resource(max_entries=16, show_spinner=False)
def _scheme(description: str, _mechanism: Mechanism) -> Scheme:
    return scheme_of(_mechanism)


def _legend(scheme: Scheme, mechanism: str) -> str:
    swatch = "display:inline-block;width:1.1em;height:.3em;border-radius:.2em;margin:0 .35em .2em 0"
    entries = "".join(
        f'<span><i style="{swatch};background:{colour}"></i>{escape(t(explained(link, mechanism)))}</span>'
        for link, colour in scheme.colours.items()
    )
    row = "display:flex;flex-wrap:wrap;justify-content:center;gap:0 1em;overflow-wrap:anywhere"
    return f'<div style="{row};font-size:.85rem">{entries}</div>'
