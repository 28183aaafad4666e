# What follows the insert in an Illumina read. The first kit is always looked for, and the others where
# a library shows them.
truseq:
  - AGATCGGAAGAGCACACGTCTGAACTCCAGTCAC
  - AGATCGGAAGAGCGTCGTGTAGGGAAAGAGTGTA
nextera:
  - CTGTCTCTTATACACATCT
small_rna:
  - TGGAATTCTCGGGTGCCAAGG
