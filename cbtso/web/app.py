"""The routes. docs/web.md describes them."""

import mimetypes
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import asdict
from http import HTTPStatus
from pathlib import Path
from typing import Any
from urllib.parse import quote

from fastapi import APIRouter, FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import Response
from fastapi.staticfiles import StaticFiles
from pydantic import BaseModel, ConfigDict, Field
from starlette.exceptions import HTTPException
from starlette.routing import Route, compile_path

from cbtso.core.control import DEFAULT_TIME_LIMIT
from cbtso.core.errors import InputError, Problem
from cbtso.io import shipped
from cbtso.web.editor_text import without_root
from cbtso.web.guard import Access, Guard
from cbtso.web.refusal import RefusalError, refusal
from cbtso.web.solves import LONGEST_TIME_LIMIT, Solves
from cbtso.web.views import inspection
from cbtso.web.workspace import Workspace

Json = dict[str, Any]

# The report's scripts are inline, so it runs with no origin and no network.
_REPORT_POLICY = (
    "sandbox allow-scripts allow-modals allow-downloads; default-src 'none'; "
    "script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:; "
    "frame-ancestors 'self'"
)


class Text(BaseModel):
    model_config = ConfigDict(extra="forbid")

    name: str
    text: str


class Save(Text):
    version: str


class Edit(Text):
    set: dict[str, str] = Field(max_length=1000)


class Start(Text):
    time_limit: float = Field(DEFAULT_TIME_LIMIT, gt=0, le=LONGEST_TIME_LIMIT)


class Example(BaseModel):
    example: str


def create_app(folder: Path, access: Access | None = None) -> FastAPI:
    workspace, solves = Workspace(folder), Solves()

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        try:
            yield
        finally:
            solves.close()

    mimetypes.add_type("text/javascript", ".js")  # Windows may have it down as plain text
    app = FastAPI(lifespan=lifespan, openapi_url=None)
    app.state.solves = solves
    app.add_middleware(Guard, access=access or Access())
    routers = {"/api": _instance_routes(workspace), "/api/solves": _solve_routes(workspace, solves)}
    for prefix, router in routers.items():
        app.include_router(router, prefix=prefix)
    app.mount("/", StaticFiles(directory=Path(__file__).with_name("static"), html=True))
    for kind in (InputError, RefusalError, RequestValidationError, HTTPException):
        app.add_exception_handler(kind, lambda _, error: _explained(workspace.root, error))
    for status in (HTTPStatus.NOT_FOUND, HTTPStatus.METHOD_NOT_ALLOWED):
        app.add_exception_handler(status, lambda request, _: _unrouted(routers, request))
    return app


def _instance_routes(workspace: Workspace) -> APIRouter:
    routes = APIRouter()

    @routes.get("/instances")
    def listing() -> Json:
        return {"instances": workspace.names(), "examples": shipped.descriptions()}

    @routes.post("/instances", status_code=HTTPStatus.CREATED)
    def add_example(body: Example) -> Json:
        return {"name": shipped.copy(body.example, workspace.root)[0].name}

    @routes.get("/instance")
    def read(name: str) -> Json:
        text, version = workspace.read(name)
        return {"name": name, "text": text, "version": version}

    @routes.put("/instance")
    def save(body: Save) -> Json:
        return {
            "version": workspace.save(workspace.editor_text(body.name, body.text), body.version)
        }

    @routes.post("/validate")
    def validate(body: Text) -> Json:
        return inspection(workspace.editor_text(body.name, body.text))

    @routes.post("/edit")
    def edit(body: Edit) -> Json:
        return {"text": workspace.editor_text(body.name, body.text).changed(body.set).text}

    return routes


def _solve_routes(workspace: Workspace, solves: Solves) -> APIRouter:
    routes = APIRouter()

    @routes.post("", status_code=HTTPStatus.ACCEPTED)
    def start(body: Start) -> Json:
        edited = workspace.editor_text(body.name, body.text)
        edited.load()
        return solves.start(edited, body.time_limit).to_json()

    @routes.get("/{id}")
    def follow(id: str) -> Json:
        return solves[id].to_json()

    @routes.post("/{id}/cancel")
    def cancel(id: str) -> Json:
        solves[id].cancel()
        return solves[id].to_json()

    @routes.get("/{id}/files/{file}")
    def download(id: str, file: str) -> Response:
        solve = solves[id]
        if file not in solve.files:
            raise RefusalError(HTTPStatus.NOT_FOUND, f"this solve has no file {file!r}")
        headers = {"Content-Security-Policy": _REPORT_POLICY}
        if not file.endswith(".html"):
            saved_as = quote(f"{Path(solve.name).stem}-{file}")
            headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{saved_as}"}
        kind = mimetypes.guess_type(file)[0] or "application/octet-stream"
        return Response(solve.files[file], headers=headers, media_type=kind)

    return routes


def _unrouted(routers: dict[str, APIRouter], request: Request) -> Response:
    """404, or 405 with the methods that the path has. The page's files catch both first."""
    path = request.scope["path"]
    allowed = {
        method
        for prefix, router in routers.items()
        for route in router.routes
        if isinstance(route, Route) and compile_path(prefix + route.path)[0].match(path)
        for method in route.methods or ()
    }
    if not path.startswith("/api/"):
        allowed = {"GET", "HEAD"}
    if not allowed or request.method in allowed:
        return refusal(HTTPStatus.NOT_FOUND, Problem("not found"))
    methods = ", ".join(sorted(allowed))
    problem = Problem("method not allowed", f"Use one of: {methods}.")
    response = refusal(HTTPStatus.METHOD_NOT_ALLOWED, problem)
    response.headers["Allow"] = methods
    return response


def _explained(root: Path, error: Exception) -> Response:
    if isinstance(error, RefusalError):
        return refusal(error.status, error.problem)
    if isinstance(error, HTTPException):
        return refusal(error.status_code, Problem(error.detail.lower()))
    if isinstance(error, RequestValidationError):
        places = ((each["msg"], ".".join(map(str, each["loc"][1:]))) for each in error.errors())
        return refusal(422, *(Problem(cause, path=path or None) for cause, path in places))
    assert isinstance(error, InputError)
    return refusal(422, *(Problem(**without_root(root, asdict(each))) for each in error.problems))
