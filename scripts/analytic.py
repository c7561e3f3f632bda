"""The note's approximations for the sample of cases in one scenario."""

from orbitfall.comparison import scenarios
from orbitfall.comparison.records import AnalyticResults
from orbitfall.pipeline import records
from orbitfall.pipeline.job import running
from orbitfall.pipeline.selection import read_cases
from orbitfall.prediction.environment import Environment

with running() as job:
    cases, environment = read_cases(job.input("cases")), Environment.from_settings(job.settings)
    records.write(job.outputs[0], AnalyticResults, scenarios.analytic(cases, environment))
