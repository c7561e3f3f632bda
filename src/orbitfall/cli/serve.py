"""`orbitfall serve`."""

import errno
import sys
import threading
from typing import TYPE_CHECKING, Annotated

import typer

from orbitfall.common.errors import Failure

if TYPE_CHECKING:
    import socket

_USUAL_PORT = 8460  # a browser keeps the last design for one port


def _listener(port: int | None) -> "socket.socket":
    """Listen on loopback alone. If no port is asked for and the usual one is taken, any free one will do."""
    import socket

    try:
        listener = socket.create_server(("127.0.0.1", _USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listener(0)
        problem = "is already in use" if error.errno == errno.EADDRINUSE else "cannot be used on this machine"
        raise Failure(f"Port {port} {problem}. Give another with --port, or --port 0 for any free one.") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or each stage would wait for the one before
    return listener


def serve(
    port: Annotated[
        int | None,
        typer.Option(min=0, max=65535, help=f"0 is any free one. By default {_USUAL_PORT}, if that is free."),
    ] = None,
    browser: Annotated[bool, typer.Option(help="Open the link in your browser.")] = True,
) -> None:
    """Open a page to design in, served on this machine alone."""

    def announce(link: str) -> None:
        print(link, flush=True)
        print("The page is at that link. Press Ctrl-C to stop.", file=sys.stderr, flush=True)
        if browser:
            import webbrowser

            threading.Thread(target=webbrowser.open, args=[link], daemon=True).start()  # some browsers do not return

    with _listener(port) as listener:
        from orbitfall.page import server

        server.serve(listener, announce)
