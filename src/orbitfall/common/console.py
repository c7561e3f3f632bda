"""Messages on standard error, for the command line and for jobs alike."""

import io
import logging
import sys
import traceback

from orbitfall.common.errors import Failure, InputError, printable

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


class _Messages(logging.Handler):
    """Prints each distinct message once, with any control characters spelled out."""

    def __init__(self) -> None:
        super().__init__(logging.INFO)
        self.seen: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        text = ("Warning: " if record.levelno >= logging.WARNING else "") + printable(record.getMessage())
        if text not in self.seen:
            self.seen.add(text)
            print(text, file=sys.stderr, flush=True)


def show_messages(warnings: bool = True) -> None:
    """Print the package's messages on standard error. A file or a pipe gets them in UTF-8, as it does the results."""
    if isinstance(sys.stderr, io.TextIOWrapper) and not sys.stderr.isatty():
        sys.stderr.reconfigure(encoding="utf-8", errors="backslashreplace")
    logger, handler = logging.getLogger("orbitfall"), _Messages()
    handler.addFilter(lambda record: warnings or record.levelno < logging.WARNING)
    logger.handlers, logger.propagate = [handler], False
    logger.setLevel(logging.INFO)


def describe(error: BaseException) -> str:
    """Return what the user is told of an error: one line, or one for each fault in the input."""
    if isinstance(error, InputError | Failure):
        return "\n".join(f"Error: {line}" for line in str(error).split("\n"))
    if isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        remedy = "Check the disk's space and permissions"
        if isinstance(error, PermissionError):  # Windows says no more than this of a file that is in use
            remedy = "If it is open in another program, close it. Otherwise check its permissions"
        return printable(f"Error: {place}{str(error.strerror or error).rstrip('.')}. {remedy}, and run again.")
    return printable(f"Error: {type(error).__name__}: {error}")


def keep_traceback() -> str:
    """Store the traceback of the error that is being handled, and return a sentence that says where it is."""
    from orbitfall.common import cache

    path = cache.root() / "last-error.log"
    path.write_text(traceback.format_exc(), encoding="utf-8")
    return f"This is a fault in orbitfall. The traceback is in {path}."


def report(error: BaseException) -> int:
    """Tell the user what went wrong, and return the exit status for it."""
    if isinstance(error, KeyboardInterrupt):
        return INTERRUPTED
    print(describe(error), file=sys.stderr, flush=True)
    return BAD_INPUT if isinstance(error, InputError) else FAILED
