"""Snakemake as `launch` starts it: a child that does not outlive its parent."""

from orbitfall.pipeline.liveness import end_with_parent

if __name__ == "__main__":
    end_with_parent()
    from snakemake.cli import main

    main()
