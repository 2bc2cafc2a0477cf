"""What every part of a mechanism's description is made of."""

from typing import Annotated, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    WithJsonSchema,
)

from kb.model import values
from kb.text import Text

Name = Annotated[str, BeforeValidator(values.name)]
Number = Annotated[float, BeforeValidator(values.number)]
Size = Annotated[Number, AfterValidator(values.not_negative)]
Vector = Annotated[
    tuple[float, float, float],
    BeforeValidator(values.vector),
    WithJsonSchema({"type": "array", "items": {"type": "number"}, "minItems": 2, "maxItems": 3}),
]
Interval = Annotated[tuple[float, float], BeforeValidator(values.interval)]
Direction = Annotated[Vector, AfterValidator(values.not_zero)]
Centre = Annotated[Vector | Literal["flat"], BeforeValidator(values.centre)]
Words = Annotated[Text, BeforeValidator(values.words, json_schema_input_type=Text | str)]


class Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True)
