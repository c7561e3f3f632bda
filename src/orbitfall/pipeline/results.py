"""Reading what the jobs before the report's tables and figures have left."""

from orbitfall.comparison.records import AnalyticResults, NumericalResults, RealAirResults
from orbitfall.pipeline import records
from orbitfall.pipeline.job import Job
from orbitfall.pipeline.selection import read_cases
from orbitfall.prediction.rows import CatalogueRow
from orbitfall.report.results import Results, ScenarioResults
from orbitfall.validation.records import AirEvidence


def gathered(job: Job) -> Results:
    scenarios = [
        ScenarioResults.joined(records.read(analytic, AnalyticResults), records.read(numerical, NumericalResults))
        for analytic, numerical in zip(job.inputs["analytic"], job.inputs["numerical"], strict=True)
    ]
    return Results(
        cases=read_cases(job.input("cases")),
        scenarios=scenarios,
        lifetimes=records.read(job.input("lifetimes"), list[CatalogueRow]),
        real_air=next((records.read(path, RealAirResults) for path in job.inputs["real_air"]), None),
        evidence=next((records.read(path, AirEvidence) for path in job.inputs["evidence"]), None),
    )
