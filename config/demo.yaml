# The whole workflow, offline, on simulated reads with planted pathways.
outdir: results/demo
demo:
  enabled: true
reads:
  chimeras: count # as in the published study
checks:
  repeats: 2
