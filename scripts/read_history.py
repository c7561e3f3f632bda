"""Read a batch of files of element sets into one array."""

from pathlib import Path

import numpy as np

from orbitfall.common.errors import Faults
from orbitfall.common.files import write_atomic
from orbitfall.inputs import histories
from orbitfall.pipeline.job import running

with running(warnings=True) as job:
    faults, parts = Faults(), []
    for each in job.settings["histories"]:
        with faults.at():
            parts.append(histories.read(Path(each["path"])))
    faults.raise_any()
    write_atomic(job.outputs[0], histories.to_bytes(np.concatenate(parts)))
