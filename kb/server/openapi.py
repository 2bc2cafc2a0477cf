"""The parts of the OpenAPI document that FastAPI cannot work out."""

from typing import Any

from kb.model.mechanism import Mechanism

_FILE = "MechanismFile"


def _body(description: str, content: dict[str, Any]) -> dict[str, Any]:
    kinds = {kind: {"schema": schema} for kind, schema in content.items()}
    return {"requestBody": {"description": description, "required": False, "content": kinds}}


MECHANISM_BODY = _body(
    "A mechanism in any format that kb reads, told apart by content: JSON, TOML, CSV, URDF and so on.",
    {
        "application/json": {"$ref": f"#/components/schemas/{_FILE}"},
        "application/octet-stream": {"type": "string", "format": "binary"},
    },
)
INPUTS_BODY = _body(
    "The inputs: numbers, or text with units.",
    {"application/json": {"type": "object", "additionalProperties": {"type": ["number", "string", "array"]}}},
)


def complete(document: dict[str, Any]) -> None:
    schemas = document["components"]["schemas"]
    schemas["Text"] = {"type": "string", "description": "Words in the language of `lang`."}
    file = Mechanism.model_json_schema(ref_template=f"#/components/schemas/{_FILE}{{model}}")
    schemas |= {f"{_FILE}{name}": part for name, part in file.pop("$defs").items()} | {_FILE: file}
