"""What each route takes in its query string. An unknown name is an error, not ignored."""

from collections.abc import Iterable
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, create_model

from kb.api.atlas import MAX_PAGE
from kb.api.operation import AnyMechanism, Command, Option

STORED_NAME = "name"
Words = Annotated[str, Field(max_length=300)]


class Language(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True)

    lang: Literal["en", "ru"] = "en"


class Paged(Language):
    offset: Annotated[int, Field(ge=0)] = 0
    limit: Annotated[int, Field(ge=1)] | None = None
    """Without it, all the rest."""


class PagedByThousands(Language):
    offset: Annotated[int, Field(ge=0)] = 0
    limit: Annotated[int, Field(ge=1, le=MAX_PAGE)] = MAX_PAGE


def model_of(
    command: Command, base: type[Language] = Language, options: Iterable[Option] | None = None
) -> Any:
    """`base` with the command's options, or with only the given ones."""
    chosen = command.offered("http") if options is None else options
    fields: dict[str, Any] = dict(map(_field, chosen))
    return create_model(command.name, __base__=base, **fields)


def _field(option: Option) -> tuple[str, Any]:
    if option.type is AnyMechanism:
        return STORED_NAME, (Words | None, Field(None, description="A stored mechanism, in place of a body."))
    kind: Any = option.type if option.type in (bool, int, float) else Words
    if option.choices:
        kind = Literal[tuple(option.choices)]
    default = option.default
    if option.many:
        kind, default = list[kind], []
    elif default is None and not option.required:
        kind = kind | None
    elif kind is Words:
        default = str(default)
    described = Field(... if option.required else default, description=option.meaning.en)
    return option.parameter or option.name, (kind, described)


def values_of(command: Command, asked: Language) -> dict[str, Any]:
    """By the options' names. A mechanism is not among them: its name must never be taken for a path."""
    given = vars(asked)
    return {
        option.name: None if given[name] == [] else given[name]
        for option in command.offered("http")
        if option.type is not AnyMechanism and (name := option.parameter or option.name) in given
    }
