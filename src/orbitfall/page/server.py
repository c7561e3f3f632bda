"""Serve the page on a socket until Ctrl-C, and leave nothing behind."""

import logging
import os
import secrets
import signal
import socket
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import uvicorn

from orbitfall.page import memory
from orbitfall.page.app import Page
from orbitfall.page.guard import Guard

_STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGBREAK", "SIGHUP") if hasattr(signal, name)]
_PATIENCE_S = 1  # for open requests, and then for the threads, to end by themselves


class _Server(uvicorn.Server):
    def handle_exit(self, *_: object) -> None:
        """Stop without waiting for open answers. Uvicorn would raise the signal again, before the files are removed."""
        self.should_exit = self.force_exit = True


def _config(app: Guard) -> uvicorn.Config:
    """Return settings under which Uvicorn logs nothing, as every path holds the token."""
    return uvicorn.Config(
        app,
        loop="asyncio",
        http="h11",
        ws="none",
        lifespan="off",
        log_config=None,
        log_level="critical",
        access_log=False,
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=_PATIENCE_S,
    )


def _is_idle_soon(page: Page) -> bool:
    deadline_s = time.monotonic() + _PATIENCE_S
    while page.workers.jobs or page.warm_up.thread.is_alive():
        if time.monotonic() > deadline_s:
            return False
        time.sleep(0.02)
    return True


def serve(listener: socket.socket, announce: Callable[[str], None]) -> None:
    """Answer on a listening socket until a signal to stop comes. `announce` is given the link."""
    address, port = listener.getsockname()
    host, token = address if port == 80 else f"{address}:{port}", secrets.token_urlsafe(24)  # a browser leaves out :80
    logging.getLogger("orbitfall").handlers = [logging.NullHandler()]  # the page shows the warnings
    memory.share_one_heap()
    with tempfile.TemporaryDirectory(prefix="orbitfall-page-", ignore_cleanup_errors=True) as folder:
        page = Page(Path(folder))
        server = _Server(_config(Guard(page.app(token), host, token)))
        for number in _STOP_SIGNALS:
            if signal.getsignal(number) is not signal.SIG_IGN:  # as under nohup
                signal.signal(number, server.handle_exit)
        try:
            announce(f"http://{host}/{token}/")
            server.run([listener])
        finally:
            page.workers.drop_all()
            page.builds.stop_all()
            is_idle = _is_idle_soon(page)
    if not is_idle:  # Python cannot interrupt a kernel or the compiler, nor shut down safely under them
        sys.stdout.flush()
        os._exit(0)
