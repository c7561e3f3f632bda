rule assess_case:
    """Monte Carlo, verdicts, remedies and sweeps of one case."""
    input:
        cases="reports/work/cases/assessed.json",
    output:
        "reports/work/summaries/{number}.json",
    log:
        "reports/logs/assessment/{number}.log",
    threads: max(2, 8 // PLAN.assessed_count)
    resources:
        mem_mb=1000,
        runtime=120,
    params:
        settings=lambda wildcards: PLAN.assessment_settings(int(wildcards.number)),
        code=code_of("assess_case"),
        files=commands.files,
    shell:
        job("assess_case")


rule assessment_tables:
    """The tables and figures of the assessment."""
    input:
        summaries=lambda wildcards: PLAN.summaries("reports/work/summaries"),
        cases="reports/work/cases/assessed.json",
    output:
        "reports/work/data/assessment.json",
        tables(PLAN.assessment_tables),
        figures(PLAN.assessment_figures),
    log:
        "reports/logs/assessment_tables.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=lambda wildcards: PLAN.assessment_settings(),
        code=code_of("assessment_tables"),
        files=commands.files,
    shell:
        job("assessment_tables")
