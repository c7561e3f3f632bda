"""The size of each effect, the solar activity, and the evidence for the air of one real scenario."""

from orbitfall.comparison import scenarios
from orbitfall.comparison.records import RealAirResults
from orbitfall.pipeline import records
from orbitfall.pipeline.job import running
from orbitfall.pipeline.selection import read_cases
from orbitfall.prediction.environment import Environment
from orbitfall.validation import evidence
from orbitfall.validation.records import AirEvidence

with running() as job:
    cases, environment = read_cases(job.input("cases")), Environment.from_settings(job.settings)
    real_air, of_air = job.outputs
    records.write(real_air, RealAirResults, scenarios.real_air(cases, environment))
    records.write(of_air, AirEvidence, evidence.of(environment.atmosphere))
