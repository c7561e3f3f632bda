# The workflow behind `orbitfall calibrate`, which runs it in a folder of its own.
from orbitfall.pipeline.calibration import RESULT, CalibrationPlan

PLAN = CalibrationPlan(workflow.basedir)


include: "common.smk"


rule fit_correction:
    default_target: True
    input:
        intervals=expand("intervals/{number}.npy", number=PLAN.chunks),
    output:
        str(RESULT),
    log:
        "logs/fit.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        settings=lambda wildcards: PLAN.slice("weather", "spheres", "hold_out", "before", "credit"),
        code=code_of("fit_correction"),
        files=commands.files,
    shell:
        job("fit_correction")


rule read_history:
    output:
        "histories/{digest}.npy",
    log:
        "logs/read-{digest}.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        settings=lambda wildcards: PLAN.slice(histories=PLAN.histories[wildcards.digest]),
        code=code_of("read_history"),
        files=commands.files,
    shell:
        job("read_history")


rule choose_sets:
    """Keep the passive objects that are not held out, and share them out over the chunks."""
    input:
        histories=expand("histories/{digest}.npy", digest=PLAN.histories),
    output:
        expand("sets/{number}.npy", number=PLAN.chunks),
    log:
        "logs/choose.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        settings=lambda wildcards: PLAN.slice("catalogue", "weather", "spheres", "hold_out", chunks=len(PLAN.chunks)),
        code=code_of("choose_sets"),
        files=commands.files,
    shell:
        job("choose_sets")


rule measure_intervals:
    input:
        sets="sets/{number}.npy",
    output:
        "intervals/{number}.npy",
    log:
        "logs/measure-{number}.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        settings=lambda wildcards: PLAN.slice("weather"),
        code=code_of("measure_intervals"),
        files=commands.files,
    shell:
        job("measure_intervals")
