# What follows the insert in an Illumina read. The first kit is always looked for, and the others where
# a library shows them.
TruSeq:
  - AGATCGGAAGAGCACACGTCTGAACTCCAGTCAC
  - AGATCGGAAGAGCGTCGTGTAGGGAAAGAGTGTA
Nextera:
  - CTGTCTCTTATACACATCT
small RNA:
  - TGGAATTCTCGGGTGCCAAGG
