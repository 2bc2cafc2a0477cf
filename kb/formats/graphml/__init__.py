"""GraphML: links are the nodes, and joints the edges, whose attributes are the columns of a table."""

from kb.formats.registry import Format

REST = "mechanism_json"
"""The graph's attribute for what is neither a link nor a joint."""

FORMATS = (
    Format(
        title="GraphML",
        extensions=(".graphml",),
        media_type="application/graphml+xml",
        reader=f"{__name__}.reading",
        writer=f"{__name__}.writing",
        position=4,
        xml_roots=("graphml",),
    ),
)
