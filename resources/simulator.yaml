# Parameters of the read simulator. Rates are set to resemble the error counts that Gimpel et al. (2023)
# published for the Genscript pool; the planted effects are invented.
design_length: 102
read_length: 150
# Read 1 after the insert: the adapter, an index, the flow-cell end, and then no signal.
read_through: AGATCGGAAGAGCACACGTCTGAACTCCAGTCACATCACGATCTCGTATGCCGTCTTCTGCTTGAAAAAAAAAA
# Standard deviations on the log scale.
coverage_spread: 0.55
quality_spread: 0.22
ageing_spread: 0.5
# Events per base, at baseline.
deletion_rate: 0.0094
substitution_rate: 0.0078
insertion_rate: 0.00043
transition_share: 0.7
# The chance that a deletion takes a second base, and then each further one.
run_start: 0.085
run_extend: 0.3
# Deletions cluster within reads: each read's rate has a gamma factor of this shape.
read_shape: 0.62
# Deletions at the first base, against those in the middle. The excess fades over about five bases.
start_excess: 1.5
# Sequencing errors, which strike the adapter too.
miscall_rate: 0.0005
unknown_rate: 0.00005
# Deletion and substitution rates of each library, against the baseline's.
libraries:
  day0: { time: 0, deletions: 1.0, substitutions: 1.0 }
  control: { time: 0, role: control, deletions: 1.08, substitutions: 1.17 }
  day2: { time: 2, deletions: 1.1, substitutions: 1.22 }
  day4: { time: 4, deletions: 1.13, substitutions: 1.3 }
  day7: { time: 7, deletions: 1.17, substitutions: 1.33 }
# In these contexts the rate of single deletions is multiplied by factor * exp(slope * standardised GC), with a
# variation between oligos of its own. All deletion rates are then scaled to keep the pool's mean.
planted:
  contexts: [ATC, CAC, GTC, TGC]
  factor: 6.0
  slope: 0.3
  spread: 0.55
