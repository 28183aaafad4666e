"""What the Snakemake rules and the command line share."""
