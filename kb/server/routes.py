"""The routes under `/v1`. `response_model` only documents: each answer is already the command line's JSON."""

from dataclasses import replace
from typing import Annotated, Any, get_origin, get_type_hints

from fastapi import APIRouter, Query, Request, Response

from kb.api import OPERATIONS, atlas, calculators, entries, find_operation
from kb.api import structures as synthesis
from kb.api.atlas.operations import ATLAS
from kb.api.entries import operations as lookup
from kb.api.entries.shapes import Shown
from kb.api.export import mechanism_schema
from kb.api.operation import MECHANISM, Operation
from kb.api.structures.operations import LINKS, STRUCTURES
from kb.errors import checked_language, given_twice
from kb.server import jobs
from kb.server.errors import Error, limited_body
from kb.server.openapi import INPUTS_BODY, MECHANISM_BODY
from kb.server.parameters import STORED_NAME, Language, Paged, PagedByThousands, model_of, values_of
from kb.server.responses import Encoded, encode, next_page, respond, respond_with_page

router = APIRouter(
    prefix="/v1",
    responses={
        "4XX": {"model": Error, "description": "Bad input (400), unknown (404), past a limit (413)"},
        503: {"model": Error, "description": "No database, or the computation was interrupted"},
    },
    generate_unique_id_function=lambda route: "_".join([*map(str.lower, route.methods or ()), route.name]),
)


async def _compute(
    request: Request, job: jobs.Job, lang: str, *arguments: Any, quick: bool = False
) -> Encoded:
    async def hung_up() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass

    if quick:
        return await request.app.state.quick_workers.run(job, lang, *arguments)
    return await request.app.state.workers.run(job, lang, *arguments, abandoned=hung_up)


def _add(path: str, endpoint: Any, takes: Any, shape: Any, **settings: Any) -> None:
    """`takes` is the model of the endpoint's argument `asked`."""
    endpoint.__annotations__["asked"] = Annotated[takes, Query()]
    settings.setdefault("name", path.split("/")[1].replace("-", "_"))
    router.add_api_route(path, endpoint, response_model=shape, **settings)


def _add_operation(operation: Operation) -> None:
    is_list = operation.served == "lookup" and get_origin(operation.result) is list
    takes_body = MECHANISM in operation.options

    def look_up(request: Request, asked: Any) -> Response:
        data = operation(**values_of(operation, asked)).data
        return (
            respond_with_page(request, data, asked) if is_list else respond(request, encode(data, asked.lang))
        )

    async def at_once(request: Request, asked: Any) -> Response:
        return look_up(request, asked)

    async def compute(request: Request, asked: Any) -> Response:
        given = (getattr(asked, STORED_NAME), await limited_body(request)) if takes_body else (None, b"")
        arguments = (operation.name, values_of(operation, asked), *given)
        is_quick = operation.served == "quick"
        return respond(request, await _compute(request, jobs.operate, asked.lang, *arguments, quick=is_quick))

    endpoint = {"instant": at_once, "lookup": look_up}.get(str(operation.served), compute)
    route = (
        f"/{operation.name}",
        endpoint,
        model_of(operation, Paged if is_list else Language),
        operation.result,
    )
    _add(*route, description=operation.summary.en)
    if takes_body:
        _add(*route, description=operation.summary.en, methods=["POST"], openapi_extra=MECHANISM_BODY)


def _add_list(kind: str) -> None:
    def listing(request: Request, asked: Any) -> Response:
        return respond_with_page(
            request, lookup.listing(kind=kind, **values_of(lookup.listing, asked)).data, asked
        )

    options = (lookup.ALL, *(lookup.FILTERS if kind == "mechanisms" else ()))
    shape = get_type_hints(entries.from_api(entries.LISTS[kind]))["return"]
    _add(f"/{kind}", listing, model_of(lookup.listing, Paged, options), shape)


def show(request: Request, name: str, asked: Any) -> Response:
    """One entry, with what it links to."""
    return respond(request, encode(lookup.show(name=name, kind=asked.kind).data, asked.lang))


async def _computed_page(request: Request, job: jobs.Job, asked: PagedByThousands, *need: Any) -> Response:
    """`need` is checked by the caller, so that an error does not wait in the queue."""
    page = await _compute(request, job, asked.lang, *need, asked.offset, asked.limit)
    return respond(
        request, page, next_page(request, asked.offset + asked.limit) if page.length == asked.limit else {}
    )


async def chains(request: Request, asked: Any) -> Response:
    """Planar chains or Baranov trusses, or their count."""
    wanted = values_of(ATLAS, asked)
    only_count = wanted.pop("count")
    need = atlas.interactive(atlas.checked_request(**wanted))
    if only_count:
        return respond(request, await _compute(request, atlas.count, asked.lang, need))
    return await _computed_page(request, atlas.page, asked, need)


async def structures(request: Request, asked: Any) -> Response:
    """Structures that meet a need."""
    need = synthesis.checked_need(**values_of(STRUCTURES, asked))
    return await _computed_page(request, synthesis.page, asked, *need)


for _operation in map(find_operation, OPERATIONS):
    if _operation.served:
        _add_operation(_operation)
for _kind in entries.LISTS:
    _add_list(_kind)
_add("/show/{name:path}", show, model_of(lookup.show, options=[lookup.KIND]), Shown)
_add("/atlas", chains, model_of(ATLAS, PagedByThousands), list[atlas.ChainSummary] | atlas.ChainCount)
# Only the command can take an id in place of the number of links.
_NEED = [replace(each, required=each is LINKS) for each in STRUCTURES.offered("http")]
_add(
    "/structures", structures, model_of(STRUCTURES, PagedByThousands, _NEED), list[synthesis.StructureSummary]
)


@router.get("/calc/{name}", response_model=calculators.Calculation)
@router.post("/calc/{name}", response_model=calculators.Calculation, openapi_extra=INPUTS_BODY)
async def calc(request: Request, name: str, lang: str = "en") -> Response:
    """Inputs go in the query string or the body; `/v1/show/NAME?kind=calculator` lists them."""
    inputs = {key: value for key, value in request.query_params.items() if key != "lang"}
    for key in inputs:
        if len(request.query_params.getlist(key)) > 1:
            raise given_twice(key)
    body = await limited_body(request)
    return respond(
        request,
        await _compute(request, jobs.calculate, checked_language(lang), name, inputs, body, quick=True),
    )


@router.get("/schema", response_model=dict[str, Any])
def schema(request: Request) -> Response:
    """The JSON Schema of a mechanism file."""
    return respond(request, encode(mechanism_schema(), "en"))
