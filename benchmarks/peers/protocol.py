"""A peer takes a case as JSON on its command line, and answers with JSON on its last line of output."""

import json
import sys
import time
from collections.abc import Callable
from typing import Any

MU_M3_S2, RADIUS_M, DAY_S, REENTRY_M = 3.986004418e14, 6378137.0, 86400.0, 120e3
CASE: dict[str, Any] = json.loads(sys.argv[1])


def answer(run: Callable[[], dict[str, float]], repeats: int = 3) -> None:
    """The least CPU time of a few runs, so that loading and just-in-time compiling do not count."""
    times_s = []
    for _ in range(repeats):
        began_s = time.process_time()
        result = run()
        times_s.append(time.process_time() - began_s)
    print(json.dumps(result | {"cpu_s": min(times_s)}))
