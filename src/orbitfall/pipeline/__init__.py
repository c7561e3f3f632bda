"""What the Snakemake workflow and its jobs share."""
