"""The statistics. Nothing here knows of DNA, files or Snakemake."""
