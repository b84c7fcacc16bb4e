"""The application: its routes, its gate, and how it reports errors."""

from pathlib import Path
from urllib.parse import parse_qs

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, PlainTextResponse, RedirectResponse
from fastapi.staticfiles import StaticFiles
from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from plysweep import __version__
from plysweep.errors import InputError, PlysweepError
from plysweep.models.store import Store
from plysweep.results.plots.figure import vega_library
from plysweep.results.reader import NoMatchError
from plysweep.web import campaign_pages, json_api, layup_pages, pages, result_pages
from plysweep.web.access import Token, is_https, is_open, names_loopback, shows_proxy
from plysweep.web.rendering import page
from plysweep.web.surveys import Surveys
from plysweep.web.waiting import Jobs

LONGEST_FORM = 8192  # bytes
NEEDS_TOKEN = (
    "Without a token, plysweep answers only as localhost, and not through a proxy. "
    "To serve others, start it with PLYSWEEP_TOKEN set."
)
HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
        "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}


def make_app(store: Store, secret: str = "") -> FastAPI:
    app = FastAPI(
        title="plysweep",
        version=__version__,
        description=json_api.DESCRIPTION,
        docs_url=None,  # both load their scripts from the internet
        redoc_url=None,
    )
    app.state.store = store
    app.state.surveys, app.state.jobs = Surveys(store), Jobs()
    app.state.token = Token(secret) if secret else None
    app.include_router(json_api.router)
    for module in (campaign_pages, pages, layup_pages, result_pages):
        app.include_router(module.router, include_in_schema=False)
    app.get("/healthz", include_in_schema=False)(_health)
    app.get("/login", include_in_schema=False)(_login_form)
    app.post("/login", include_in_schema=False)(_login)
    app.get("/static/vega.js", include_in_schema=False)(_vega)
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    app.add_middleware(_gate)
    for kind in (PlysweepError, RequestValidationError, HTTPException):
        app.add_exception_handler(kind, _report)
    return app


async def _health() -> dict[str, str]:
    return {"status": "ok"}


def _vega() -> Response:
    cache = {"Cache-Control": "max-age=86400"}
    return Response(vega_library(), media_type="text/javascript", headers=cache)


def _is_api(request: Request) -> bool:
    return request.scope["path"].startswith(("/api/", "/openapi.json"))


def _gate(app: ASGIApp) -> ASGIApp:
    """Refuse whoever may not see the data, and give every response our headers."""

    async def gated(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(HEADERS)
                headers.setdefault("Cache-Control", "private, no-cache")
            await send(message)

        refusal = None
        if scope["type"] == "http" and not is_open(request := Request(scope)):
            refusal = _refusal(request)
        await (refusal or app)(scope, receive, send_with_headers)

    return gated


def _refusal(request: Request) -> Response | None:
    token = request.app.state.token
    if token is None:
        if names_loopback(request) and not shows_proxy(request):
            return None
        return PlainTextResponse(NEEDS_TOKEN, 403)
    if token.admits(request):
        return None
    response: Response
    if _is_api(request):
        response = JSONResponse({"detail": "Send the header `Authorization: Bearer TOKEN`."}, 401)
    else:
        target = f"{request.scope['path']}?{request.scope['query_string'].decode('latin-1')}"
        response = page(request, "login.html", 401, target=target.rstrip("?"))
    response.headers["WWW-Authenticate"] = "Bearer"
    return response


def _login_form(request: Request) -> Response:
    return page(request, "login.html", target="/")


async def _login(request: Request) -> Response:
    body = b""
    async for chunk in request.stream():
        body += chunk
        if len(body) > LONGEST_FORM:
            raise HTTPException(413, "The form is too long.")
    form = {name: values[0] for name, values in parse_qs(body.decode("latin-1")).items()}
    target = form.get("target", "/")
    if not target.startswith("/") or target[1:2] in ("/", "\\") or not target.isprintable():
        target = "/"
    response = RedirectResponse(target, 303)
    if token := request.app.state.token:
        if not token.matches(form.get("token", "").encode()):
            return page(request, "login.html", 401, target=target, refused=True)
        secure = is_https(request)
        response.set_cookie(token.cookie_name, token.cookie_value, httponly=True, secure=secure)
    return response


def _report(request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        status, message = error.status_code, error.detail
    elif isinstance(error, RequestValidationError):
        status = 400
        message = "; ".join(f"{each['loc'][-1]}: {each['msg']}" for each in error.errors())
    else:
        status = 400 if isinstance(error, InputError) else 503
        status, message = 404 if isinstance(error, NoMatchError) else status, str(error)
    if _is_api(request):
        return JSONResponse({"detail": message}, status)
    return page(request, "error.html", status, message=message)
