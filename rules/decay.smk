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
        code=code_of("ingest"),
        files=commands.files,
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
        code=code_of("lifetime_chunk"),
        files=commands.files,
    shell:
        job("lifetime_chunk")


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
        code=code_of("analytic"),
        files=commands.files,
    shell:
        job("analytic")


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
        code=code_of("numerical"),
        files=commands.files,
    shell:
        job("numerical")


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
        code=code_of("beyond"),
        files=commands.files,
    shell:
        job("beyond")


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
        code=code_of("gather"),
        files=commands.files,
    shell:
        job("gather")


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
        code=code_of("reference_checks"),
        files=commands.files,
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
        code=code_of("validation"),
        files=commands.files,
    shell:
        job("validation")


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
        code=code_of("gate"),
        files=commands.files,
    shell:
        job("gate")
