# The published study: Li, Wu and Zhang (2026), on the Genscript pool of Gimpel et al. (2023).
# This file applies only when neither `designs` nor `samples` is given. config/README.md lists every setting.
designs: https://raw.githubusercontent.com/fml-ethz/dt4dds/21968d9829dfaf0c2a7a8639b5f41b7405d73707/scripts/internal_validation/Genscript_GCall/design_files.fasta
designs_sha256: 7b2d73f2c9989af3228ce848c216097ff8d534f6bf62c89b3348affafa190020
samples: config/samples.tsv
reads:
  chimeras: count
mediation:
  preset: paper
