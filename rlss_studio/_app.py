"""The routes. Requests take turns at the work, in a thread, so that the page's files are served meanwhile."""

import threading
import warnings
from collections.abc import Awaitable, Callable
from importlib.resources import files
from typing import Any
from urllib.parse import quote

import msgspec
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Mount, Route
from starlette.types import ASGIApp

from rlss import InputError
from rlss_studio import _commands as commands
from rlss_studio._exports import Exports
from rlss_studio._guard import Guard
from rlss_studio._uploads import LARGEST_UPLOAD, opened
from rlss_studio._views import state_of
from rlss_studio._wording import plain
from rlss_studio._work import Work

_LARGEST_COMMAND = 2**20
_TYPES = {"html": "text/html", "js": "text/javascript", "css": "text/css", "svg": "image/svg+xml"}
# The viewer has a policy of its own. A sandbox keeps it, and any picture, from reaching the studio.
_FRAMED = {"Content-Security-Policy": "sandbox allow-scripts; frame-ancestors 'self'"}


class _TooLargeError(InputError):
    pass


async def _body(request: Request, limit: int) -> bytes:
    error = _TooLargeError(f"That is larger than the limit of {limit / 2**20:g} MiB. Export a smaller file.")
    if (length := request.headers.get("content-length", "")).isdecimal() and int(length) > limit:
        raise error
    body = bytearray()
    async for part in request.stream():
        body += part
        if len(body) > limit:
            raise error
    return bytes(body)


def _json(value: dict[str, Any], status: int = 200) -> Response:
    return Response(msgspec.json.encode(value), status, media_type="application/json")


def application(work: Work, token: str, port: int) -> ASGIApp:
    lock, exports = threading.Lock(), Exports()
    folder = files("rlss_studio") / "page"
    page = {each.name: each.read_bytes() for each in folder.iterdir() if each.name.rpartition(".")[2] in _TYPES}

    def in_turn(job: Callable[[], dict[str, Any]]) -> dict[str, Any]:
        """What the library warns of is for the user to read."""
        with lock, warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            answer, notes = job(), work.take_notes()
        notes += [str(each.message) for each in caught if issubclass(each.category, UserWarning)]
        return answer | {"notes": [plain(note, work.draft.house) for note in dict.fromkeys(notes)]}

    def answering(limit: int, job: Callable[[Request, bytes], dict[str, Any]]) -> Callable[..., Awaitable[Response]]:
        async def endpoint(request: Request) -> Response:
            try:
                body = await _body(request, limit)
                return _json(await run_in_threadpool(in_turn, lambda: job(request, body)))
            except InputError as error:
                status = 413 if isinstance(error, _TooLargeError) else 400
                return _json({"error": plain(str(error), work.draft.house)}, status)

        return endpoint

    def upload(request: Request, body: bytes) -> dict[str, Any]:
        name, page = request.query_params.get("name", ""), request.query_params.get("page", "1")
        draft, has_several = opened(work.draft, name, body, int(page) if page.isdecimal() and len(page) < 6 else 1)
        work.replace(draft)
        return {"state": state_of(work), "hasSeveralHomes": has_several}

    async def picture(request: Request) -> Response:
        return Response(work.draft.image, 200 if work.draft.image else 404, media_type="image/png")

    async def download(request: Request) -> Response:
        if not (file := exports.get(request.path_params["format"])):
            return Response("That file is gone. Ask for it again in the studio.", 404, media_type="text/plain")
        way = "inline" if "show" in request.query_params else "attachment"
        headers = {"Content-Disposition": f"{way}; filename*=UTF-8''{quote(file.name)}"}
        # Browsers show no PDF in a sandbox.
        headers |= {"Content-Security-Policy": "frame-ancestors 'self'"} if file.name.endswith(".pdf") else _FRAMED
        return Response(file.content, headers=headers, media_type=file.kind)

    async def part_of_page(request: Request) -> Response:
        if (name := request.path_params.get("name", "index.html")) not in page:
            return Response("There is no such file.", 404, media_type="text/plain")
        return Response(page[name], media_type=_TYPES[name.rpartition(".")[2]])

    routes = [
        Route("/", part_of_page),
        Route("/state", answering(0, lambda *_: {"state": state_of(work)})),
        Route("/do", answering(_LARGEST_COMMAND, lambda _, body: commands.run(work, exports, body)), methods=["POST"]),
        Route("/upload", answering(LARGEST_UPLOAD, upload), methods=["POST"]),
        Route("/picture", picture),
        Route("/files/{format}", download),
        Route("/{name}", part_of_page),
    ]
    return Guard(Starlette(routes=[Mount(f"/{token}", routes=routes)]), token, port)
