from pathlib import Path

from orbitfall.common.open_files import require_closed
from orbitfall.pipeline import commands
from orbitfall.pipeline.code import digest_of

# Every rule has one shape. `settings` is its own slice of the config, and `code` a digest of the modules that
# its script imports: a change to either reruns it. `files` hands the script its inputs by name.


wildcard_constraints:
    scenario=r"[a-z0-9-]+",
    number=r"\d+",
    document="report|assessment",


onstart:
    require_closed(Path(path) for due in workflow.dag.needrun_jobs() for path in due.output)


def job(script):
    return commands.of_script(PLAN.root / "scripts" / f"{script}.py")


def code_of(script):
    return digest_of(PLAN.root / "scripts" / f"{script}.py")


def tables(names):
    return expand("reports/tables/{name}.csv", name=names)


def figures(names):
    return expand("reports/figures/{name}.svg", name=names)


def by_scenario(kind):
    return expand("reports/work/{kind}/{scenario}.json", kind=kind, scenario=PLAN.scenarios)
