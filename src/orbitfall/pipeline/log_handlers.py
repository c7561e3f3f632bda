"""Two logger plugins for Snakemake: one turns its log into events for the launcher, and one shows it to the user.

Both go by a record's `event`, level and fields, and never by its words. They are registered in the engine's process
alone, so they need no package of their own, and plain `snakemake` does not see them.
"""

import contextlib
import logging
import sys
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import snakemake
from snakemake.logging import logger as snakemake_logger
from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent
from snakemake_interface_logger_plugins.registry import LoggerPluginRegistry

from orbitfall.common import console
from orbitfall.common.errors import Failure
from orbitfall.pipeline import events, job

_SNAKEMAKE_SOURCES = Path(snakemake.__file__).parent
_LOCK_ERROR, _COMMAND_ERROR = "LockException", "RuleException"  # names of classes, in the `exception` of an ERROR
# What a record without the usual fields raises. Uncaught, that would end the thread that serves all logger plugins.
_UNEXPECTED_FIELDS = (AttributeError, LookupError, TypeError)


def register(name: str, handler: type[LogHandlerBase], **attributes: Any) -> str:
    """Make a handler, with some class attributes set, known as a logger plugin. Return its name for --logger."""
    plugin: Any = SimpleNamespace(LogHandler=type(handler.__name__, (handler,), attributes))
    LoggerPluginRegistry().register_plugin(name, plugin)
    return name


def explain_refusals() -> None:
    """Have Snakemake log a file that it may not change, or a `Failure` in a Snakefile, without a traceback."""

    def reword(record: logging.LogRecord) -> bool:
        error = sys.exception()  # a logger's filter runs in the block that caught the error, which a handler does not
        if getattr(record, "event", None) == LogEvent.ERROR and isinstance(error, PermissionError | Failure):
            record.msg = console.describe(error)
        return True

    snakemake_logger.addFilter(reword)


def _failed_jobs(record: Any) -> list[dict[str, Any]]:
    """Return the fields of each job that a record reports as failed. A cluster may run several jobs as one group."""
    event = getattr(record, "event", None)
    if event == LogEvent.GROUP_ERROR:
        return list(record.job_error_info)
    return [vars(record)] if event == LogEvent.JOB_ERROR else []


def _exit_of(failed: dict[str, Any]) -> job.Exit | None:
    return job.recorded_exit(Path(failed["log"][0])) if failed["log"] else None


class Reporter(LogHandlerBase):
    """Sends the launcher its events, whatever --quiet says."""

    sender: events.Sender
    writes_to_stream = writes_to_file = needs_rulegraph = False
    has_filter = has_formatter = True  # so that Snakemake adds none

    def emit(self, record: logging.LogRecord) -> None:
        with contextlib.suppress(*_UNEXPECTED_FIELDS):
            self._send(record)

    def _send(self, record: Any) -> None:
        match getattr(record, "event", None):
            case LogEvent.WORKFLOW_STARTED:
                self.sender.send(events.WorkflowStarted())
            case LogEvent.RUN_INFO:
                self.sender.send(events.Progress(0, record.stats["total"]))
            case LogEvent.PROGRESS:
                self.sender.send(events.Progress(record.done, record.total))
            case LogEvent.JOB_INFO:
                self.sender.send(events.JobStarted(record.rule_name))
            case LogEvent.ERROR if record.exception == _LOCK_ERROR:
                self.sender.send(events.FolderLocked())
        for failed in _failed_jobs(record):
            ended = _exit_of(failed)
            self.sender.send(events.JobFailed(failed["rule_name"], ended.status if ended else None))


class Console(LogHandlerBase):
    """Shows warnings and errors, and leaves out the running commentary, which .snakemake/log/ keeps.

    It stands in for Snakemake's own console output. Snakemake adds its filter, for --quiet, and its formatter.
    """

    writes_to_stream = True
    writes_to_file = needs_rulegraph = has_filter = has_formatter = False

    def __post_init__(self) -> None:
        self._remarks: list[str] = []  # the answer to a flag such as --unlock, unless a workflow starts after them
        self._has_started = self._has_failed = False
        self._command_errors: list[str] = []  # held back until it is known whether the job has explained itself
        self._failed_job_ids: set[int] = set()
        self._remote_job_ids: set[int] = set()  # what these jobs print does not reach the terminal
        self._log_files: list[str] = []

    def handle(self, record: Any) -> bool:
        """Take note of what later records need, before --quiet can filter it out, and then show the record."""
        try:
            self._take_note(record)
            return bool(super().handle(record))
        except _UNEXPECTED_FIELDS:
            _show(record.getMessage())
            return True

    def _take_note(self, record: Any) -> None:
        event = getattr(record, "event", None)
        if event == LogEvent.JOB_INFO and not record.local:
            self._remote_job_ids.add(record.jobid)
        elif event == LogEvent.WORKFLOW_STARTED:
            self._has_started = True
            self._log_files = [
                each.baseFilename for each in snakemake_logger.handlers if isinstance(each, logging.FileHandler)
            ]

    def emit(self, record: Any) -> None:
        event = getattr(record, "event", None)
        self._has_failed |= record.levelno >= logging.ERROR
        if failed_jobs := _failed_jobs(record):
            self._show_failure(record, failed_jobs)
        elif event == LogEvent.ERROR:
            self._show_error(record)
        elif record.levelno >= logging.WARNING or event in (LogEvent.SHELLCMD, LogEvent.DEBUG_DAG):
            _show(self.format(record))
        elif event in (LogEvent.JOB_INFO, LogEvent.GROUP_INFO):
            if self.common_settings.printshellcmds:
                _show(self.format(record))
        elif event is None and not Path(record.pathname).is_relative_to(_SNAKEMAKE_SOURCES):
            _show(self.format(record))  # from an executor plugin, such as the number that Slurm gave a job
        elif event is None and not self._has_started:
            self._remarks.append(self.format(record))

    def _show_error(self, record: Any) -> None:
        if record.exception == _COMMAND_ERROR:
            self._command_errors.append(self.format(record))
        elif record.exception != _LOCK_ERROR:  # the launcher explains that one, with a remedy in its own terms
            _show(self.format(record))

    def _show_failure(self, record: Any, failed_jobs: list[dict[str, Any]]) -> None:
        """Say which jobs failed, and where their logs are. Snakemake reports each again at the end of the run."""
        new = [failed for failed in failed_jobs if failed["jobid"] not in self._failed_job_ids]
        self._failed_job_ids.update(failed["jobid"] for failed in new)
        for failed in new:
            details = [failed["rule_msg"]] if failed["rule_msg"] else []  # what a cluster says of the job
            ended = _exit_of(failed)
            if ended and failed["jobid"] in self._remote_job_ids:
                details = [ended.message]
            elif not ended and failed["shellcmd"]:  # only Snakemake knows how it ended
                command = failed["shellcmd"]  # a long line of packed settings
                details += [text.replace(command, "...") for text in self._command_errors if command in text]
            logs = f" See {' and '.join(failed['log'])}." if failed["log"] else ""
            _show("\n".join([*details, f"A job of the rule {failed['rule_name']} failed.{logs}"]))
        if new and self.common_settings.show_failed_logs:
            _show(self.format(record))

    def close(self) -> None:
        """Show what was held back and has turned out to matter. Python calls this a second time at exit."""
        last = [] if self._has_started or self._has_failed else self._remarks
        if not self._failed_job_ids:
            last += self._command_errors
        if self._has_failed:
            last += [f"Snakemake's complete log is {path}." for path in self._log_files]
        for text in last:
            _show(text)
        self.__post_init__()
        super().close()


def _show(text: str) -> None:
    if text.strip() not in ("", "None"):  # a record that has only fields is formatted as "None"
        print(text.rstrip(), file=sys.stderr, flush=True)
