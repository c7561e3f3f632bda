"""Snakemake as `launch` starts it: a child that does not outlive its parent."""

import gc

from orbitfall.pipeline.liveness import end_with_parent

if __name__ == "__main__":
    end_with_parent()
    gc.set_threshold(100_000)  # collecting during its imports, and at exit, takes a quarter of a short run
    from snakemake.cli import main

    try:
        main()
    finally:
        gc.freeze()
