"""The requests that the page makes, and what answers each."""

import asyncio
import contextlib
import json
from collections.abc import AsyncGenerator
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, JSONResponse, Response
from starlette.routing import Mount, Route
from starlette.types import Receive, Scope, Send

from orbitfall.common import limits
from orbitfall.common.errors import Failure, InputError
from orbitfall.page import answers, assets, faults, file_contents, reproduction
from orbitfall.page.builds import DOCUMENTS, Build, Builds
from orbitfall.page.design import Design, read
from orbitfall.page.uploads import TooLarge, Uploads
from orbitfall.page.warm_up import WarmUp
from orbitfall.page.work import Dropped, Job, Workers

_WARM_UP_POLL_S = 0.1


class _Lines(Response):
    """Sends each stage as a line of JSON. Closes the stages, which drops their work, as soon as the browser leaves."""

    def __init__(self, stages: AsyncGenerator[dict[str, Any], None]) -> None:
        self._stages = stages

    async def _write(self, send: Send) -> None:
        async with contextlib.aclosing(self._stages):
            async for stage in self._stages:
                await send({"type": "http.response.body", "body": f"{json.dumps(stage)}\n".encode(), "more_body": True})
        await send({"type": "http.response.body"})

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        headers = [(b"content-type", b"application/x-ndjson")]
        await send({"type": "http.response.start", "status": 200, "headers": headers})
        async with asyncio.TaskGroup() as tasks:
            writing = tasks.create_task(self._write(send))
            while (await receive())["type"] != "http.disconnect":  # which also comes once the response is whole
                pass
            writing.cancel()


async def _design(request: Request) -> Design:
    body = b""
    async for chunk in request.stream():
        if len(body := body + chunk) > limits.PAGE_DESIGN_BYTES:
            raise TooLarge(f"The form holds over {limits.PAGE_DESIGN_BYTES / 1000:g} kB of text. Shorten its fields.")
    try:
        return Design.model_validate_json(body)
    except ValidationError:
        raise InputError("The request is not a design that the page would send. Reload the page.") from None


class Page:
    """The state of one server. All that it stores is in `folder`."""

    def __init__(self, folder: Path) -> None:
        self.uploads, self.builds, self.workers = Uploads(folder / "uploads"), Builds(folder / "builds"), Workers()
        self.warm_up = WarmUp(self.uploads)
        self._index, self._static = assets.index(), assets.static()

    async def _home(self, _: Request) -> Response:
        return Response(self._index.content, media_type=self._index.media_type)

    async def _asset(self, request: Request) -> Response:
        if not (asset := self._static.get(request.path_params["name"])):
            raise HTTPException(404)
        return Response(asset.content, media_type=asset.media_type)

    async def _status(self, _: Request) -> Response:
        return JSONResponse({"jobs": len(self.workers.jobs)})

    async def _stages(self, design: Design) -> AsyncGenerator[dict[str, Any], None]:
        while self.warm_up.thread.is_alive():
            yield self.warm_up.progress
            await asyncio.sleep(_WARM_UP_POLL_S)
        try:
            async with contextlib.aclosing(self.workers.stream(lambda: answers.stages(design, self.uploads))) as stream:
                async for item in stream:
                    yield {"stage": "working", "decays": item.decays} if isinstance(item, Job) else item
        except Dropped:  # the server is stopping
            return
        except Exception as error:
            yield faults.described(error, self.uploads)

    async def _answer(self, request: Request) -> Response:
        return _Lines(self._stages(await _design(request)))

    async def _upload(self, request: Request) -> Response:
        stated_bytes = int(request.headers.get("content-length", 0))
        upload = await self.uploads.receive(request.query_params.get("name", ""), request.stream(), stated_bytes)
        try:
            found = await self.workers.result(lambda: file_contents.described(upload.path))
        except Exception as error:
            refusal = await self._refusal(request, error)  # while the upload's folder can still be left out of it
            self.uploads.remove(upload)
            return refusal
        upload.kind = found["kind"]
        return JSONResponse({"id": upload.id, "name": upload.path.name, **found})

    async def _files(self, request: Request) -> reproduction.Reproduction:
        design = await _design(request)
        return await self.workers.result(lambda: reproduction.of(read(design, self.uploads)))

    async def _download(self, request: Request) -> Response:
        return Response(await self.workers.result((await self._files(request)).zipped), media_type="application/zip")

    async def _start_build(self, request: Request) -> Response:
        return JSONResponse({"id": self.builds.start(await self._files(request))})

    def _build(self, request: Request) -> Build:
        if not (build := self.builds.by_id.get(request.path_params["id"])):
            raise HTTPException(404, "The server no longer has this build. Build it again.")
        return build

    async def _build_state(self, request: Request) -> Response:
        return JSONResponse(self._build(request).state())

    async def _stop_build(self, request: Request) -> Response:
        self._build(request).stop()
        return await self._build_state(request)

    async def _document(self, request: Request) -> Response:
        name = request.path_params["name"]
        if not (path := self._build(request).document(name)):
            raise HTTPException(404)
        return FileResponse(path, media_type=DOCUMENTS[name], filename=name)

    async def _refusal(self, _: Request, error: Exception) -> Response:
        if isinstance(error, ClientDisconnect | Dropped):
            return Response(status_code=503)
        if isinstance(error, HTTPException):
            return JSONResponse({"stage": "failure", "text": error.detail}, error.status_code)
        statuses = ((TooLarge, 413), (InputError, 400), (Failure, 409), (Exception, 500))
        status = next(status for kind, status in statuses if isinstance(error, kind))
        return JSONResponse(faults.described(error, self.uploads), status)

    def app(self, token: str) -> Starlette:
        routes = [
            Route("/", self._home),
            Route("/static/{name}", self._asset),
            Route("/status", self._status),
            Route("/answer", self._answer, methods=["POST"]),
            Route("/uploads", self._upload, methods=["POST"]),
            Route("/download", self._download, methods=["POST"]),
            Route("/builds", self._start_build, methods=["POST"]),
            Route("/builds/{id}", self._build_state),
            Route("/builds/{id}", self._stop_build, methods=["DELETE"]),
            Route("/builds/{id}/{name}", self._document),
        ]
        handlers = dict.fromkeys((InputError, Failure, HTTPException, Exception), self._refusal)
        return Starlette(routes=[Mount(f"/{token}", routes=routes)], exception_handlers=handlers)
