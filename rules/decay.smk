rule ingest:
    """Split the checked cases into chunks, and pick those that the reports show in detail."""
    output:
        PLAN.chunks("reports/work/cases"),
        "reports/work/cases/sample.json",
        "reports/work/cases/assessed.json",
    log:
        "reports/logs/ingest.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        settings=lambda wildcards: PLAN.ingest_settings(),
        code=PLAN.code("ingest"),
    shell:
        job("ingest")


rule lifetime_chunk:
    input:
        cases="reports/work/cases/{number}.json",
    output:
        "reports/work/lifetimes/{scenario}/{number}.json",
    log:
        "reports/logs/lifetimes/{scenario}-{number}.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        settings=lambda wildcards: PLAN.scenario_settings(wildcards.scenario),
        code=PLAN.code("lifetime_chunk"),
    shell:
        job("lifetime_chunk", "cases")


rule analytic:
    input:
        cases="reports/work/cases/sample.json",
    output:
        "reports/work/analytic/{scenario}.json",
    log:
        "reports/logs/analytic/{scenario}.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=lambda wildcards: PLAN.scenario_settings(wildcards.scenario),
        code=PLAN.code("analytic"),
    shell:
        job("analytic", "cases")


rule numerical:
    input:
        cases="reports/work/cases/sample.json",
    output:
        "reports/work/numerical/{scenario}.json",
    log:
        "reports/logs/numerical/{scenario}.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=120,
    params:
        settings=lambda wildcards: PLAN.scenario_settings(wildcards.scenario, "direct_revolutions"),
        code=PLAN.code("numerical"),
    shell:
        job("numerical", "cases")


rule beyond:
    """What the report says of the real atmosphere."""
    input:
        cases="reports/work/cases/sample.json",
    output:
        "reports/work/beyond/{scenario}.json",
        "reports/work/evidence/{scenario}.json",
    log:
        "reports/logs/beyond/{scenario}.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        settings=lambda wildcards: PLAN.scenario_settings(wildcards.scenario),
        code=PLAN.code("beyond"),
    shell:
        job("beyond", "cases")


rule gather:
    input:
        chunks=[path for key in PLAN.scenarios for path in PLAN.chunks(f"reports/work/lifetimes/{key}")],
    output:
        "reports/tables/lifetimes.csv",
        "reports/work/lifetimes.json",
    log:
        "reports/logs/gather.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        settings=lambda wildcards: PLAN.slice(scenarios=len(PLAN.scenarios)),
        code=PLAN.code("gather"),
    shell:
        job("gather", "chunks")


rule reference_checks:
    """The checks that do not depend on the cases."""
    output:
        "reports/work/checks.json",
    log:
        "reports/logs/reference_checks.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=lambda wildcards: PLAN.slice("validation", real=bool(PLAN.real), corrected=PLAN.has_correction),
        code=PLAN.code("reference_checks"),
    shell:
        job("reference_checks")


rule validation:
    """Succeeds even if a check fails, so that Snakemake keeps the table and the XML."""
    input:
        checks="reports/work/checks.json",
        numerical=by_scenario("numerical"),
    output:
        "reports/tables/validation.csv",
        "reports/validation.xml",
        "reports/work/data/validation.json",
    log:
        "reports/logs/validation.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=lambda wildcards: PLAN.slice("validation"),
        code=PLAN.code("validation"),
    shell:
        job("validation", "checks", "numerical")


rule gate:
    """Fails if a check did, and so holds back the report."""
    input:
        summary="reports/work/data/validation.json",
    output:
        "reports/work/validated.json",
    log:
        "reports/logs/gate.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=lambda wildcards: PLAN.slice(),
        code=PLAN.code("gate"),
    shell:
        job("gate", "summary")
