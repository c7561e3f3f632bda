from orbitfall.pipeline import plan

# Checks every input, and stops with exit status 2 before any job if one is bad.
PLAN = plan.load(workflow.basedir, workflow.overwrite_configfiles, workflow.config_settings.config)


include: "rules/common.smk"
include: "rules/decay.smk"
include: "rules/report.smk"
include: "rules/assessment.smk"


# Too quick to be worth a place in a cluster's queue.
localrules:
    gate,
    provenance,
    publish,


# A target names a file in work/ too. If that folder is gone, the results cannot be shown to be current.
rule all:
    default_target: True
    input:
        "reports/work/report.pdf",
        "reports/report.html",
        "reports/report.pdf",


rule validate:
    input:
        "reports/work/validated.json",


rule lifetimes:
    input:
        "reports/work/lifetimes.json",
        "reports/tables/lifetimes.csv",


rule assessment:
    input:
        "reports/work/assessment.pdf",
        "reports/assessment.html",
        "reports/assessment.pdf",


# The name that the first release gave to `assessment_tables`.
rule assessment_exhibits:
    input:
        "reports/work/data/assessment.json",
