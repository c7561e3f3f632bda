"""The work that the first answer would have to wait for, begun as soon as the server starts."""

import contextlib
import gc
import itertools
import threading
from typing import Any

from orbitfall.page import answers, fields
from orbitfall.page.design import Design
from orbitfall.page.uploads import Uploads
from orbitfall.propagation import kernels


class WarmUp:
    """Compiles the kernels if the cache lacks them, and flies the example once, which loads the air and the weather."""

    def __init__(self, uploads: Uploads) -> None:
        self.progress: dict[str, Any] = {"stage": "starting"}
        self.thread = threading.Thread(target=self._work, args=[uploads], daemon=True)
        self.thread.start()

    def _note(self, done: int, total: int) -> None:
        self.progress = {"stage": "compiling", "done": done, "total": total}

    def _work(self, uploads: Uploads) -> None:
        with contextlib.suppress(Exception):  # the first answer meets the same error, and reports it
            if kernels.needs_compiling():
                self._note(0, 0)
                kernels.ensure_compiled(self._note)
            list(itertools.islice(answers.stages(Design(values=fields.EXAMPLE), uploads), 2))
        gc.collect()
        gc.freeze()  # what is loaded by now stays, so the collection after each answer need not look at it
