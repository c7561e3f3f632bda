"""`--plot FILE`."""

import contextlib
import logging
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from orbitfall.cli.options import flag
from orbitfall.common.errors import InputError
from orbitfall.common.files import write_atomic
from orbitfall.common.open_files import require_closed

if TYPE_CHECKING:
    from orbitfall.assessment.assessor import Assessor
    from orbitfall.inputs.project import Project
    from orbitfall.report.figures.plots import FanPanel

log = logging.getLogger(__name__)

PlotFile = Annotated[Path | None, flag("FILE", "Draw height against time, as .png, .svg or .pdf.")]
_FORMS = ("png", "svg", "pdf")
_MOST_CURVES, _MOST_PANELS = 8, 6


def check(path: Path | None) -> None:
    """Before the work, which may be long."""
    if path and path.suffix[1:].lower() not in _FORMS:
        raise InputError(f"--plot {path}: the name does not say what to write. End it in .png, .svg or .pdf.")
    if path and path.is_dir():
        raise InputError(f"--plot {path}: is a folder. Name a file.")
    require_closed([path] if path else [])


def _write(path: Path, draw: Callable[[], Any], drawn: int, total: int) -> None:
    if not drawn:
        log.warning("%s is not written, as no case has a drag estimate.", path)
        return
    from orbitfall.report.figures import style

    write_atomic(path, style.rendered(draw, path.suffix[1:].lower()) or b"")
    log.info("Wrote %s%s.", path, f", with {drawn} of the {total:,} cases and scenarios" if drawn < total else "")


def lifetimes(path: Path, project: "Project", method: str) -> None:
    from orbitfall.prediction import trajectory
    from orbitfall.prediction.environment import environments_of
    from orbitfall.prediction.start import NoDragEstimate
    from orbitfall.report.figures import plots

    environments, found = environments_of(project), list[trajectory.Course]()
    for case, environment in ((case, environment) for case in project.cases for environment in environments):
        if len(found) < _MOST_CURVES:
            with contextlib.suppress(NoDragEstimate):
                found.append(trajectory.of(case, environment, method))
    _write(path, lambda: plots.courses(found), len(found), len(project.cases) * len(environments))


class Fans:
    """Gathers the fan charts while the verdicts are made, so that no sample is run twice."""

    def __init__(self) -> None:
        self.panels: list[FanPanel] = []

    def add(self, assessor: "Assessor") -> None:
        from orbitfall.assessment import summary
        from orbitfall.report.figures.plots import FanPanel

        if len(self.panels) < _MOST_PANELS:
            title = f"{assessor.case.name}, in the scenario {assessor.environment.scenario.name}"
            self.panels.append(FanPanel(title, summary.fan(assessor), assessor.config.reentry_km))

    def write(self, path: Path, project: "Project") -> None:
        from orbitfall.report.figures import plots

        _write(path, lambda: plots.fans(self.panels), len(self.panels), len(project.cases) * len(project.scenarios))
