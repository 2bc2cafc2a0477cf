"""The routes under `/v1`. `response_model` only documents: each answer is already the command line's JSON."""

from collections.abc import Callable, Coroutine
from functools import lru_cache
from typing import Annotated, Any, get_type_hints
from urllib.parse import parse_qsl

from fastapi import APIRouter, Query, Request, Response
from fastapi.routing import APIRoute

from kb.api import analysis, atlas, calculators, entries, motion, pairs, search, selection, stored
from kb.api import rationalize as cures
from kb.api import structures as synthesis
from kb.api.entries.shapes import Shown
from kb.api.export import mechanism_schema
from kb.api.pairs import shapes
from kb.errors import checked_language, given_twice
from kb.server import jobs, parameters
from kb.server.openapi import INPUTS_BODY, MECHANISM_BODY
from kb.server.refusals import Refusal, limited_body
from kb.server.responses import Encoded, encode, next_page, respond, respond_with_page

router = APIRouter(
    prefix="/v1",
    responses={
        "4XX": {"model": Refusal, "description": "Bad input (400), unknown (404), past a limit (413)"},
        503: {"model": Refusal, "description": "No database, or the computation was interrupted"},
    },
    generate_unique_id_function=lambda route: "_".join([*map(str.lower, route.methods or ()), route.name]),
)


async def _compute(request: Request, job: jobs.Job, lang: str, *arguments: Any) -> Encoded:
    async def hung_up() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass

    if job in jobs.QUICK:
        return await request.app.state.quick_workers.run(job, lang, *arguments)
    return await request.app.state.workers.run(job, lang, *arguments, abandoned=hung_up)


class _DirectRoute(APIRoute):
    """Hands the query string straight to its model: FastAPI's general way costs more than a query does."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        model = get_type_hints(self.endpoint)["asked"]
        in_general = super().get_route_handler()

        @lru_cache(maxsize=256)
        def parsed(query_string: bytes) -> Any:
            return model.model_validate(dict(parse_qsl(query_string.decode(), keep_blank_values=True)))

        async def handle(request: Request) -> Response:
            try:
                asked = parsed(request.scope["query_string"])
            except ValueError:
                return await in_general(request)  # It words the refusal.
            return await self.endpoint(request, asked)

        return handle


async def query(request: Request, asked: Annotated[parameters.ComplexQuery, Query()]) -> Response:
    """The pairs that give a motion complex."""
    return respond(request, encode(pairs.query(asked.complex, asked.all), asked.lang))


router.add_api_route("/query", query, response_model=shapes.Answer, route_class_override=_DirectRoute)


def _add_list(kind: str) -> None:
    def listing(request: Request, asked: Annotated[parameters.Listing, Query()]) -> Response:
        return respond_with_page(request, entries.listing(kind, asked.all), asked)

    shape = get_type_hints(entries.function_at(entries.LISTS[kind]))["return"]
    router.add_api_route(f"/{kind}", listing, name=kind.replace("-", "_"), response_model=shape)


for _kind in entries.LISTS:
    if _kind != "mechanisms":
        _add_list(_kind)


@router.get("/mechanisms", response_model=list[stored.MechanismSummary])
def mechanisms(request: Request, asked: Annotated[parameters.MechanismListing, Query()]) -> Response:
    filters = asked.model_dump(exclude={"lang", "offset", "limit", "all", "search"})
    return respond_with_page(request, stored.list_mechanisms(asked.search, **filters), asked)


@router.get("/show/{name:path}", response_model=Shown)
def show(request: Request, name: str, asked: Annotated[parameters.Showing, Query()]) -> Response:
    """One entry, with what it links to."""
    return respond(request, encode(entries.show(name, asked.kind), asked.lang))


@router.get("/search", name="search", response_model=list[search.Found])
def search_everything(request: Request, asked: Annotated[parameters.Searching, Query()]) -> Response:
    return respond_with_page(request, search.search(asked.q), asked)


@router.get("/select", response_model=selection.Selection)
async def select(request: Request, asked: Annotated[parameters.Selecting, Query()]) -> Response:
    """Pairs ranked for a motion and a load."""
    return respond(request, await _compute(request, jobs.select, asked.lang, asked))


def _add_computation(job: jobs.Job, takes: type[parameters.Analyzing], shape: Any) -> None:
    async def compute(request: Request, asked: Any) -> Response:
        return respond(request, await _compute(request, job, asked.lang, asked, await limited_body(request)))

    compute.__annotations__["asked"] = Annotated[takes, Query()]
    common = {"name": job.__name__, "response_model": shape}
    router.add_api_route(f"/{job.__name__}", compute, methods=["GET"], **common)
    router.add_api_route(
        f"/{job.__name__}", compute, methods=["POST"], openapi_extra=MECHANISM_BODY, **common
    )


_add_computation(jobs.analyze, parameters.Analyzing, analysis.AnalysisResult)
_add_computation(jobs.rationalize, parameters.Rationalizing, cures.Rationalized)
_add_computation(jobs.simulate, parameters.Simulating, list[dict[str, float]] | motion.Simulated)


async def _computed_page(
    request: Request, job: jobs.Job, asked: parameters.PagedByThousands, *need: Any
) -> Response:
    """`need` is checked by the caller, so that a refusal does not wait in the queue."""
    page = await _compute(request, job, asked.lang, *need, asked.offset, asked.limit)
    return respond(
        request, page, next_page(request, asked.offset + asked.limit) if page.length == asked.limit else {}
    )


@router.get("/atlas", name="atlas", response_model=list[atlas.ChainSummary] | atlas.ChainCount)
async def enumerate_chains(request: Request, asked: Annotated[parameters.Enumerating, Query()]) -> Response:
    """Planar chains or Baranov trusses, or their count."""
    need = atlas.interactive(
        atlas.checked_request(**asked.model_dump(exclude={"lang", "offset", "limit", "count"}))
    )
    if asked.count:
        return respond(request, await _compute(request, atlas.count, asked.lang, need))
    return await _computed_page(request, atlas.page, asked, need)


@router.get("/structures", response_model=list[synthesis.StructureSummary])
async def structures(request: Request, asked: Annotated[parameters.Synthesising, Query()]) -> Response:
    """Structures that meet a need."""
    need = synthesis.checked_need(**asked.model_dump(exclude={"lang", "offset", "limit"}))
    return await _computed_page(request, synthesis.page, asked, *need)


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
        request, await _compute(request, jobs.calculate, checked_language(lang), name, inputs, body)
    )


@router.get("/schema", response_model=dict[str, Any])
def schema(request: Request) -> Response:
    """The JSON Schema of a mechanism file."""
    return respond(request, encode(mechanism_schema(), "en"))
