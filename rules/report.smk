RESULTS = {
    "analytic": by_scenario("analytic"),
    "numerical": by_scenario("numerical"),
    "real_air": expand("reports/work/beyond/{scenario}.json", scenario=PLAN.real[:1]),
    "evidence": expand("reports/work/evidence/{scenario}.json", scenario=PLAN.real[:1]),
    "cases": "reports/work/cases/sample.json",
    "lifetimes": "reports/work/lifetimes.json",
}
# What a document's templates read, and what else must be there before it is set.
DOCUMENT_DATA = {"report": ["tables", "figures", "validation"], "assessment": ["assessment"]}
DOCUMENT_FILES = {
    "report": [
        "reports/work/validated.json",
        *figures(PLAN.figures),
        *tables(["lifetimes", "validation", *PLAN.tables]),
    ],
    "assessment": figures(PLAN.assessment_figures),
}


rule comparison_tables:
    input:
        **RESULTS,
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
        code=code_of("tables"),
        files=commands.files,
    shell:
        job("tables")


rule draw_figures:
    input:
        **RESULTS,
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
        code=code_of("figures"),
        files=commands.files,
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
        code=code_of("provenance"),
        files=commands.files,
    shell:
        job("provenance")


rule render:
    """Jinja2 writes one Typst source, and Typst makes both formats from it."""
    input:
        lambda wildcards: DOCUMENT_FILES[wildcards.document],
        data=lambda wildcards: expand(
            "reports/work/data/{name}.json",
            name=[*DOCUMENT_DATA[wildcards.document], f"{wildcards.document}-provenance"],
        ),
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
        code=code_of("render"),
        files=commands.files,
    shell:
        job("render")


rule publish:
    """The earlier report stays in place until both new files are whole."""
    input:
        documents=expand("reports/work/{{document}}.{suffix}", suffix=["html", "pdf"]),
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
        code=code_of("publish"),
        files=commands.files,
    shell:
        job("publish")
