# The whole workflow, offline, on simulated reads with planted pathways.
outdir: results/demo
demo:
  enabled: true
checks:
  repeats: 2
