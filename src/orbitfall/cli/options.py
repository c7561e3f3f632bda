"""The arguments that `lifetime` and `assess` share, and the project that they describe."""

import functools
import inspect
import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime, time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from orbitfall.cli.output import Format
from orbitfall.common.errors import Faults, InputError
from orbitfall.common.threads import available_cores
from orbitfall.inputs.flags import CRAFT_FLAGS, ORBIT_FLAGS

if TYPE_CHECKING:
    from orbitfall.inputs.project import Project

log = logging.getLogger(__name__)
Text = str | None  # values arrive as text, so that they are read and refused as those in files are


def flag(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, show_default=False)


Cores = Annotated[int | None, typer.Option(min=1, max=1024, help="Threads. By default all cores.", show_default=False)]
Histories = Annotated[
    list[Path],
    typer.Argument(help="Element histories: TLE or OMM files, also gzipped, or folders or patterns of them."),
]
CatalogueFile = Annotated[
    Path, typer.Option("--catalogue", "--catalog", metavar="FILE", help="CelesTrak's or Space-Track's SATCAT.")
]
Form = Annotated[Format, typer.Option("--format")]


@dataclass(frozen=True)
class CaseOptions:
    cases: Annotated[
        Path | None, typer.Argument(help="A case table, element sets, a state or an ephemeris.", show_default=False)
    ] = None
    config: Annotated[Path | None, flag("FILE", "Scenarios and settings. Without it, the real atmosphere.")] = None
    scenario: Annotated[Text, flag("NAME", "Only this scenario of the config.")] = None
    form: Form = Format.table
    name: Annotated[Text, flag("TEXT", "Name of a case given by flags.")] = None
    perigee: Annotated[Text, flag("KM", "Perigee height: gives one case, with no file.")] = None
    apogee: Annotated[Text, flag("KM", "Apogee height. By default the perigee.")] = None
    inclination: Annotated[Text, flag("DEG", "Or sso, for the sun-synchronous one.")] = None
    raan: Annotated[Text, flag("DEG", "")] = None
    ltan: Annotated[Text, flag("HH:MM", "Local time of the ascending node. Alone, it means sun-synchronous.")] = None
    ltdn: Annotated[Text, flag("HH:MM", "Local time of the descending node, in place of --ltan.")] = None
    argp: Annotated[Text, flag("DEG", "")] = None
    true_anomaly: Annotated[Text, flag("DEG", "")] = None
    epoch: Annotated[Text, flag("DATE", "Start, in UTC. By default today.")] = None
    elements: Annotated[Text, flag("KIND", "mean (the default) or osculating.")] = None
    mass: Annotated[Text, flag("KG", "Mass. This and the flags below also replace a file's values.")] = None
    area: Annotated[Text, flag("M2", "Mean drag area.")] = None
    shape: Annotated[Text, flag("TEXT", "In place of --area: 3U, 'sphere 0.5', 'box 1x1x2', 'craft.stl mm'.")] = None
    panel_area: Annotated[Text, flag("M2", "One face of all panels, with --shape.")] = None
    placed_panels: Annotated[Text, flag("TEXT", "Such as '30 x 0 x 34 cm at 20, 0, 0 cm', with ; between.")] = None
    attitude: Annotated[Text, flag("TEXT", "In the mission: tumbling, or 'ram +z', 'nadir -z', 'sun +x'.")] = None
    disposal_attitude: Annotated[Text, flag("TEXT", "The same after the mission (tumbling).")] = None
    flown_like: Annotated[
        Text, flag("SIZE", "In place of --mass and --area: the drag that craft of a size, such as 3U, have shown.")
    ] = None
    cd: Annotated[Text, flag("NUMBER", "Drag coefficient (2.2, or what the attitude gives).")] = None
    cr: Annotated[Text, flag("NUMBER", "Radiation pressure coefficient (1.3).")] = None
    mission_years: Annotated[Text, flag("YEARS", "What is left of the mission at the epoch (0).")] = None
    mission_end: Annotated[Text, flag("DATE", "In place of --mission-years. It may precede the epoch.")] = None
    launch: Annotated[Text, flag("DATE", "By default the designator's year, or else the epoch.")] = None
    disposal_area: Annotated[
        Text,
        typer.Option(
            "--disposal-area",
            "--disposal-area-m2",
            metavar="M2",
            help="Mean area after the mission: a sail or a tumble.",
        ),
    ] = None
    manoeuvrable: Annotated[
        bool | None,
        typer.Option(help="Whether it holds its orbit until the mission ends. By default not.", show_default=False),
    ] = None
    strict: Annotated[
        bool,
        typer.Option("--strict", help="Refuse damaged entries. A pass that rests on an assumption fails --require."),
    ] = False
    cores: Cores = None

    @property
    def threads(self) -> int:
        return self.cores or available_cores()

    def _cells(self, flags: Mapping[str, str]) -> dict[str, str]:
        """The flags that were given, as cells of a case table."""
        given = {column: getattr(self, name) for name, column in flags.items()}
        return {column: str(value) for column, value in given.items() if value is not None}

    def project(self) -> "Project":
        """Read and check all that the arguments name."""
        from orbitfall.inputs import cases, cells, project
        from orbitfall.inputs.settings import config_file

        faults, orbit, craft = Faults(), self._cells(ORBIT_FLAGS), self._cells(CRAFT_FLAGS)
        config = config_file.read(self.config, faults)
        scenarios = project.chosen(config, self.scenario, faults)
        if orbit and self.cases:
            name = next(name for name, column in ORBIT_FLAGS.items() if column in orbit).replace("_", "-")
            raise InputError(f"Both the file {self.cases} and --{name} are given. Give the orbit in one way only.")
        if orbit:
            today = datetime.combine(datetime.now(UTC).date(), time())
            context = project.context(config, scenario=self.scenario)
            found = cases.from_flags(orbit | craft, today, context, faults)
            if "epoch" not in orbit and not faults:
                log.info("The case starts today, %s. Give --epoch for another date.", today.date())
        elif self.cases or self.config:
            flags = cells.draft_of(craft, "The flags", faults)
            context = project.context(config, flags, self.scenario)
            found = cases.read(self.cases or Path(config.cases), context, faults)
        else:
            raise InputError("No case is given. Name a file, or give --perigee, --inclination, --mass and --area.")
        if self.strict:
            faults += found.skipped
        return project.checked(config, scenarios, found, faults)


def with_case_options(command: Callable[..., None]) -> Callable[..., None]:
    """Typer reads flags from a signature. Show it the fields of `CaseOptions` in place of the first parameter."""
    shared = list(inspect.signature(CaseOptions).parameters.values())
    _, *own = inspect.signature(command).parameters.values()

    @functools.wraps(command)
    def expanded(**given: Any) -> None:
        command(CaseOptions(**{each.name: given.pop(each.name) for each in shared}), **given)

    expanded.__signature__ = inspect.Signature([*own, *shared])  # type: ignore[attr-defined]
    expanded.__annotations__ = {each.name: each.annotation for each in (*own, *shared)}
    return expanded
