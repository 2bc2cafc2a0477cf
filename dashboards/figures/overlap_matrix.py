"""The table of every surface against every other, with the reason in each cell."""

from collections.abc import Callable, Sequence
from html import escape

from kb.api.pairs.shapes import Overlap, Surface
from kb.text import msg

_STYLE = """<style>
.kb-matrix {overflow-x: auto}
.kb-matrix table {width: 100%; min-width: 58rem; table-layout: fixed; border-collapse: separate;
  border-spacing: 3px}
.kb-matrix th {font-weight: 400; font-size: .8rem; text-align: center}
.kb-matrix th:first-child {width: 5rem}
.kb-matrix b {display: block; font-size: 1.05rem}
.kb-matrix td {padding: .35rem .5rem; border-radius: .4rem; vertical-align: top; font-size: .74rem;
  line-height: 1.25}
.kb-matrix .point {background: #12a66f26}
.kb-matrix .line {background: #3d8fff2e}
.kb-matrix .extension {background: #f08c0030}
.kb-matrix .impossible {background: #8881; opacity: .72}
</style>"""
_BRIEFLY = {
    "point": msg("Can curve apart all round: a point."),
    "line": msg("Straight one way: a line or a surface."),
    "extension": msg("Possible, but the paper rules it out."),
}


def _cell(overlap: Overlap, lang: str, address: Callable[[str], str]) -> str:
    kind = overlap["status"]
    if kind == "retained":
        kind = "point" if overlap["point_contact"] else "line"
    name = overlap["code"]
    if overlap["pairs"]:
        name = f'<a href="{escape(address(name))}">{name}</a>'
    reason = escape(_BRIEFLY.get(kind, overlap["reason"])(lang))
    return f'<td class="{kind}" title="{escape(overlap["reason"](lang))}"><b>{name}</b>{reason}</td>'


def matrix(
    surfaces: Sequence[Surface], overlaps: Sequence[Overlap], lang: str, address: Callable[[str], str]
) -> str:
    """HTML; `address` gives the page of an overlap's pairs."""
    cells = {frozenset(overlap["surfaces"]): _cell(overlap, lang, address) for overlap in overlaps}
    heads = {s["letter"]: f"<th><b>{s['letter']}</b>{escape(s['name'](lang))}</th>" for s in surfaces}
    rows = [head + "".join(cells[frozenset((one, other))] for other in heads) for one, head in heads.items()]
    body = "".join(f"<tr>{row}</tr>" for row in ["<th></th>" + "".join(heads.values()), *rows])
    return f'{_STYLE}<div class="kb-matrix"><table>{body}</table></div>'
