rule assess_case:
    """Monte Carlo, verdicts, remedies and sweeps of one case."""
    input:
        "reports/work/cases/assessed.json",
    output:
        "reports/work/dossiers/{number}.json",
    log:
        "reports/logs/assessment/{number}.log",
    threads: max(2, 8 // PLAN.assessed_count)
    resources:
        mem_mb=1000,
        runtime=120,
    params:
        settings=lambda wildcards: PLAN.assessment_settings(int(wildcards.number)),
        code=PLAN.code("assess_case"),
    shell:
        job("assess_case")


rule assessment_exhibits:
    input:
        lambda wildcards: PLAN.dossiers("reports/work/dossiers"),
        "reports/work/cases/assessed.json",
    output:
        "reports/work/data/assessment.json",
        tables(PLAN.assessment_tables),
        figures(PLAN.assessment_figures),
    log:
        "reports/logs/assessment_exhibits.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=lambda wildcards: PLAN.assessment_settings(),
        code=PLAN.code("assessment_exhibits"),
    shell:
        job("assessment_exhibits")
