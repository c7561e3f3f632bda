"""Whether a pass survives other plausible values of the facts that were assumed."""

import functools
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta

from orbitfall.assessment import attitude_trials
from orbitfall.assessment.judge import Judge
from orbitfall.assessment.rows import Outcome, Safety
from orbitfall.assessment.trial import Trial
from orbitfall.atmosphere import models
from orbitfall.common import clock
from orbitfall.common.constants import SOLAR_CYCLE_YEARS, YEAR_DAYS
from orbitfall.common.note_codes import Code
from orbitfall.common.notes import Note
from orbitfall.inputs import designators
from orbitfall.inputs.settings.config import Rule, Scenario
from orbitfall.prediction import assumptions
from orbitfall.prediction.environment import Environment
from orbitfall.prediction.start import NoDragEstimate

_YEAR = timedelta(days=YEAR_DAYS)
_LATER_STARTS_YEARS = (1, 2, 3)  # by which a launch commonly slips
_MISSIONS_YEARS = (2, 5, 8)  # which end in different parts of a solar cycle
_TURNS_DEG = (90.0, 180.0, 270.0)
_ANGLES_MATTER_ECCENTRICITY = 0.1  # above it Sun and Moon move the perigee, by an amount that the angles decide
_ANGLE_SAMPLES = 11  # such an orbit is slow to run, and its angles count for more than its samples
_SUN_SAMPLES = 110  # ten for each year of a cycle: enough to tell a clear pass, and quick beside a static scenario
_POLAR_DEG = 90.0  # where the air is thinnest on average, for a case that gives no inclination


def _of_mission(judge: Judge) -> Iterator[Trial]:
    case, timeline = judge.case, judge.timeline
    if assumptions.assumes_mission_end(case):
        assumption = "the assumption that the mission ends at the epoch"
        if case.epoch and (timeline.is_up or timeline.earliest_launch < 0):
            end = case.epoch + timeline.earliest_launch * _YEAR
            otherwise = f"the mission had ended as early as {end:%Y-%m-%d}"
            if timeline.launch_is_unknown:
                end, otherwise = datetime(designators.FIRST_LAUNCH_YEAR, 1, 1), "the mission had ended years before"
            yield Trial(assumption, otherwise, "Give mission_end", replace(case, mission_end=end))
        if case.manoeuvrable and judge.environment.scenario.follows_weather:
            for years in _MISSIONS_YEARS:
                otherwise = f"it held its orbit for {years} years"
                yield Trial(assumption, otherwise, "Give mission_years", replace(case, mission_years=years))
    if (
        case.launch
        and case.epoch
        and case.mission_years
        and (end := case.launch + case.mission_years * _YEAR) < case.epoch
    ):
        yield Trial(
            "mission_years counting from the epoch",
            f"they counted from the launch, so that the mission ended on {end:%Y-%m-%d}",
            "Give mission_end",
            replace(case, mission_years=0.0, mission_end=end),
        )
    if case.assumes("manoeuvrable") and timeline.mission_left:
        yield Trial(
            "the assumption that the craft is not manoeuvrable",
            "it held its orbit until the mission ends",
            "Give manoeuvrable as true or false",
            replace(case, manoeuvrable=True),
        )


def _of_start(judge: Judge) -> Iterator[Trial]:
    case = judge.case
    if case.assumes("epoch") and case.epoch and judge.environment.scenario.follows_weather:
        for years in _LATER_STARTS_YEARS:
            later = replace(case, epoch=case.epoch + years * _YEAR)  # whole years keep the node's local time
            yield Trial("an assumed epoch", f"it started in {case.epoch.year + years}", "Give epoch", later)
    if case.element_sets and judge.timeline.decay_has_begun and judge.may_step:
        assumption = "a start that is stepped through the solar cycle, as it lies after the observed weather"
        yield Trial(assumption, "its decay has begun", "Update the space weather", case, stepped_years=1)
    angles = [angle for angle in assumptions.assumed_angles(case) if angle != "true_anomaly_deg"]
    if case.eccentricity > _ANGLES_MATTER_ECCENTRICITY and judge.environment.forces.third_bodies:
        for angle, turn_deg in ((angle, turn_deg) for angle in angles for turn_deg in _TURNS_DEG):
            turned = replace(case, raan_deg=turn_deg) if angle == "raan_deg" else replace(case, argp_deg=turn_deg)
            assumption = f"the assumption that {angle} is 0"
            yield Trial(assumption, f"it were {turn_deg:g}", f"Give {angle}", turned, _ANGLE_SAMPLES)


def _under_real_sun(judge: Judge) -> Trial:
    """Return the trial for a scenario that draws no solar futures. A case with no date is tried over a whole cycle."""
    case, record = judge.case, judge.environment.record(judge.start.epoch_day)
    case = replace(case, inclination_deg=_POLAR_DEG) if case.inclination_deg is None else case
    trial = Trial(
        "a Sun that does not vary as the real one does",
        "it met the default air and Sun",
        "Judge it in a scenario with calibrated air and solar: nominal",
        case,
        _SUN_SAMPLES,
    )
    if case.epoch and clock.to_day(case.epoch) >= record.first_day:
        return trial
    dated = replace(
        case,
        epoch=clock.to_datetime(record.end_day),
        launch=None,
        mission_end=None,
        mission_years=judge.timeline.mission_left,
    )
    return replace(trial, case=dated, stepped_years=SOLAR_CYCLE_YEARS)


class Trials:
    """Judges one case again under each trial, when a pass first calls for it."""

    def __init__(self, judge: Judge) -> None:
        self.judge = judge
        self._judge_of = functools.cache(self._new_judge)

    @functools.cached_property
    def _of_facts(self) -> list[Trial]:
        return [*_of_mission(self.judge), *_of_start(self.judge), *attitude_trials.of(self.judge.case)]

    def _new_judge(self, trial: Trial, environment: Environment) -> Judge:
        own, config = self.judge, self.judge.config
        if trial.most_samples:
            config = config.changed("uncertainty", samples=min(trial.most_samples, config.uncertainty.samples))
        other = Judge(trial.case, environment, config, own.ensemble.cores, only_to_the_limits=True)
        has_same_decay = (other.start, environment, config) == (own.start, own.environment, own.config)
        if has_same_decay and other.span_days <= own.span_days:
            other.samples = own.samples  # only the clocks differ, so nothing need be run again
        return other

    @functools.cached_property
    def _default_air(self) -> Environment:
        return Environment(Scenario(name="default", atmosphere=models.DEFAULT), self.judge.environment.physics)

    def _fails(self, trial: Trial, rule: Rule) -> bool:
        try:
            judge = self._judge_of(trial, self.judge.environment)
        except NoDragEstimate:  # a craft that manoeuvres shows no drag to try
            return False
        return judge.reading(trial.applied(rule)).outcome == Outcome.failed

    def _on_facts(self, rule: Rule) -> Iterator[Note]:
        """Yield one note for each assumption, from the first of its trials that fails."""
        named = set()
        for trial in self._of_facts:
            if trial.assumption not in named and self._fails(trial, rule):
                named.add(trial.assumption)
                yield trial.note()

    def _on_sun(self, rule: Rule) -> Iterator[Note]:
        trial = _under_real_sun(self.judge)
        judgement = self._judge_of(trial, self._default_air).judgement(trial.applied(rule))
        if judgement.outcome == Outcome.failed:
            yield trial.note()
        elif judgement.safety == Safety.marginal and judgement.probability < 1:
            missing = round(100 * (1 - judgement.probability))
            yield Note(
                Code.marginal_under_real_sun, f"In the default air and Sun, {missing} futures in 100 miss the limit."
            )

    def notes(self, rule: Rule) -> list[Note]:
        """Return a note for each assumption that keeps a pass under this rule from being clear."""
        on_sun = () if self.judge.ensemble.draws_weather else self._on_sun(rule)
        return [*self._on_facts(rule), *on_sun]
