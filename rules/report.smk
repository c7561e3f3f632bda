RESULTS = [
    *by_scenario("analytic"),
    *by_scenario("numerical"),
    *expand("reports/work/beyond/{scenario}.json", scenario=PLAN.real[:1]),
    "reports/work/cases/sample.json",
    "reports/work/lifetimes.json",
]
DOCUMENT_INPUTS = {
    "report": [
        "reports/work/validated.json",
        *expand("reports/work/data/{name}.json", name=["tables", "figures", "validation"]),
        *figures(PLAN.figures),
        *tables(["lifetimes", "validation", *PLAN.tables]),
    ],
    "assessment": ["reports/work/data/assessment.json", *figures(PLAN.assessment_figures)],
}


rule comparison_tables:
    input:
        RESULTS,
    output:
        "reports/work/data/tables.json",
        tables(PLAN.tables),
    log:
        "reports/logs/tables.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        settings=lambda wildcards: PLAN.slice(),
        code=PLAN.code("tables"),
    shell:
        job("tables")


rule draw_figures:
    input:
        RESULTS,
    output:
        "reports/work/data/figures.json",
        figures(PLAN.figures),
    log:
        "reports/logs/figures.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        settings=lambda wildcards: PLAN.slice(),
        code=PLAN.code("figures"),
    shell:
        job("figures")


rule provenance:
    output:
        "reports/work/data/{document}-provenance.json",
        multiext("reports/tables/{document}_", "parameters.csv", "inputs.csv", "versions.csv"),
    log:
        "reports/logs/{document}-provenance.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=lambda wildcards: PLAN.provenance_settings(wildcards.document),
        code=PLAN.code("provenance"),
    shell:
        job("provenance")


rule render:
    """Jinja2 writes one Typst source, and Typst makes both formats from it."""
    input:
        lambda wildcards: DOCUMENT_INPUTS[wildcards.document],
        "reports/work/data/{document}-provenance.json",
    output:
        multiext("reports/work/{document}", ".typ", ".html", ".pdf"),
    log:
        "reports/logs/{document}-render.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=lambda wildcards: PLAN.render_settings(wildcards.document),
        code=PLAN.code("render"),
    shell:
        job("render")


rule publish:
    """The earlier report stays in place until both new files are whole."""
    input:
        multiext("reports/work/{document}", ".html", ".pdf"),
    output:
        update("reports/{document}.html"),
        update("reports/{document}.pdf"),
    log:
        "reports/logs/{document}-publish.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=lambda wildcards: PLAN.slice(),
        code=PLAN.code("publish"),
    shell:
        job("publish")
