"""Keep the machine code of all kernels in one folder of the cache, so that a user waits for the compiler once.

The folder is named after all that the code depends on, so stale code is never loaded.
"""

import functools
import importlib
import importlib.util
import logging
import pickle
import shutil
import sys
import threading
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from orbitfall.common import cache, sources
from orbitfall.common.files import digest, digest_files
from orbitfall.common.threads import Progress
from orbitfall.compiled import loader
from orbitfall.compiled.loader import Kernel, ObjectCode

log = logging.getLogger(__name__)
# Each has a function `rehearse` that calls its kernels once, which shows the compiler the types of their arguments.
KERNEL_MODULES = ("orbitfall.propagation.kernels", "orbitfall.spacecraft.rays", "orbitfall.sun.day_loops")
_PREFIX = "machine-code-"
_FILE = "kernels.pickle"
_VERSIONS_KEPT = 8  # other versions may be installed too
_MESSAGE = "Compiling the numerical code. That happens once, and takes up to a minute."


def _source_of(module: str) -> Path:
    spec = importlib.util.find_spec(module)
    assert spec and spec.origin
    return Path(spec.origin).resolve()


def _remove_old_versions() -> None:
    for old in sorted(cache.root().glob(f"{_PREFIX}*/"), key=cache.modified_s)[:-_VERSIONS_KEPT]:
        shutil.rmtree(old, ignore_errors=True)


class Store:
    """The kernels of some modules. All are compiled when one is first needed. Each is loaded on its first call."""

    def __init__(self, modules: Sequence[str]) -> None:
        self.functions: set[Kernel] = set()  # all that the decorators have seen, to measure progress by
        self._modules, self._imported_s = modules, time.time()
        self._codes: dict[str, ObjectCode] = {}
        self._turn = threading.RLock()
        self._is_filled = self._is_rehearsing = self._has_failed = False

    @functools.cached_property
    def _sources(self) -> set[Path]:
        return set().union(*(sources.reached_from(_source_of(module)) for module in self._modules))

    @functools.cached_property
    def folder_name(self) -> str:
        """A digest of the sources, the processor and the compiler. Installations that agree in those share a folder."""
        # Reading a library's version from its file is much faster than importing it.
        versions = [_source_of(library).with_name("_version.py") for library in ("numba", "llvmlite")]
        libraries = digest_files(filter(Path.is_file, versions))
        parts = digest_files(self._sources), libraries, loader.processor(), sys.version
        return f"{_PREFIX}{digest(repr(parts).encode())[:16]}"

    def _is_outdated(self) -> bool:
        """Tell whether a source has changed under this process, as when orbitfall is upgraded while a notebook is open.

        The digest of the new files would then name the old code, and every later process would load that.
        """
        return any(self._imported_s < cache.modified_s(path) <= time.time() for path in self._sources)

    def is_ready(self) -> bool:
        return self._is_filled or cache.holds(self.folder_name)

    def fill(self, progress: Progress | None = None) -> None:
        """Read all machine code from the cache. If it is not there, compile it and store it first."""
        with self._turn:
            if self._is_filled or self._is_rehearsing:
                return
            if self._is_outdated():
                log.warning("orbitfall has changed on disk since this program loaded it. Start the program again.")
                self._is_filled = True  # so each kernel is compiled as it was loaded, for this process alone
                return
            try:
                folder = cache.ensure(self.folder_name, functools.partial(self._build, progress), _MESSAGE)
                self._codes = pickle.loads((folder / _FILE).read_bytes())
            except OSError as error:
                self._warn(error.strerror)
            except _CannotKeep:
                pass  # the warning has been given
            self._is_filled = True

    def _build(self, progress: Progress | None, folder: Path) -> None:
        from orbitfall.compiled import compiler

        _remove_old_versions()
        modules = [importlib.import_module(name) for name in self._modules]
        self._is_rehearsing = True
        try:
            with compiler.at_work(self.functions, progress):
                for module in modules:
                    module.rehearse()
        finally:
            self._is_rehearsing = False
        (folder / _FILE).write_bytes(pickle.dumps(self._codes))

    def kernel(self, function: Kernel, arguments: tuple[Any, ...]) -> Kernel:
        """Return a function as machine code. If it has to be compiled, it is for the types of these arguments."""
        name = f"{function.__module__}.{function.__qualname__}"
        with self._turn:
            self.fill()
            if name in self._codes:
                return loader.loaded(self._codes[name])
            return self._compiled(name, function, arguments)

    def _compiled(self, name: str, function: Kernel, arguments: tuple[Any, ...]) -> Kernel:
        from orbitfall.compiled import compiler, trial

        if not self._has_failed:
            try:
                code = compiler.object_code(function, arguments)
                trial.require_working(code, arguments)
                kernel, self._codes[name] = loader.loaded(code), code
                return kernel
            except compiler.TypingError:
                raise  # the fault is in the kernel, and compiling it another way would not help
            except Exception as error:  # whatever a changed numba may raise
                log.debug("numba gave no machine code that can be kept.", exc_info=True)
                self._has_failed = True
                self._warn(f"{type(error).__name__}: {error}")
                if self._is_rehearsing:
                    raise _CannotKeep from error
        return compiler.for_this_run(function)

    @staticmethod
    def _warn(reason: str | None) -> None:
        log.warning(
            "Compiled code cannot be kept in the cache (%s), so it is compiled for this run alone. The results are the "
            "same. Check the space in the cache folder, or install the numba that requirements.txt names.",
            reason,
        )


class _CannotKeep(Exception):
    """Ends a rehearsal that cannot give machine code for the cache."""


store = Store(KERNEL_MODULES)
