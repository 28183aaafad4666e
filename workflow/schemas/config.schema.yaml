$schema: https://json-schema.org/draft/2020-12/schema
description: The settings of damagepath. Every default stands here, and nowhere else.
type: object
additionalProperties: false
properties:
  designs:
    type: string
    default: ""
    description: The design file, as a path or an http(s) address.
  designs_sha256:
    type: string
    pattern: "^([0-9a-f]{64})?$"
    default: ""
    description: The SHA-256 of the design file, needed when it is downloaded.
  samples:
    type: string
    default: ""
    description: The sample sheet.
  counts:
    type: string
    default: ""
    description: A table of the reads of each design (rows) in each library (columns), in place of read files.
  amounts:
    type: string
    default: ""
    description: A table of the DNA that is left at each time, by qPCR or the like.
  time_unit:
    type: string
    default: ""
    description: The unit of the times, such as `days`, for the report's sentences.
  outdir:
    type: string
    pattern: "^[^{}]+$"
    default: results
    description: The output folder.
  mode:
    enum: [pathways, profile]
    default: pathways
    description: "`profile` stops after the reads, and needs no follow-up library."
  seed:
    type: integer
    minimum: 0
    default: 1
    description: Fixes the subsample, the A/B split and the fit.
  simulated:
    type: boolean
    default: false
    description: Label the results as simulated. Reads from our simulator are recognised without it.
  duplicate_designs:
    enum: [error, keep_first]
    default: error
    description: With `keep_first`, designs of one sequence count as one, under the first name.
  reads:
    type: object
    additionalProperties: false
    properties:
      subsample:
        type: integer
        minimum: 0
        default: 1000000
        description: Reads drawn from each library; 0 keeps all.
      mates:
        enum: [r1, merge]
        default: r1
        description: Use read 1 alone, or overlap each pair first.
      layout:
        enum: [auto, as_given]
        default: auto
        description: Learn what each library's reads have around the design, or go by the settings alone.
      short_ends:
        enum: [auto, damage, unread]
        default: auto
        description: What it means if a read stops inside its design with no adapter after it.
      min_quality:
        type: integer
        minimum: 0
        maximum: 93
        default: 0
        description: Bases under this quality are unknown, like N.
      left_primer:
        type: string
        pattern: "^[ACGTNacgtn]*$"
        default: ""
        description: The constant sequence before each design, on the design's strand.
      right_primer:
        type: string
        pattern: "^[ACGTNacgtn]*$"
        default: ""
        description: The constant sequence after each design, on the design's strand.
      adapters:
        type: array
        items: { type: string, pattern: "^[ACGTNacgtn]{8,}$" }
        default: []
        description: Adapters that may follow the insert, beside Illumina's.
      max_distance:
        type: number
        exclusiveMinimum: 0
        maximum: 0.4
        default: 0.3
        description: The largest distance at which a read belongs to a design, as a share of its length. Short designs allow less.
      chimeras:
        enum: [set_aside, count]
        default: set_aside
        description: Leave out reads that are parts of two designs, or count them as damaged copies of the nearer one.
      min_assigned:
        type: number
        minimum: 0
        maximum: 1
        default: 0.5
        description: The run stops if a smaller share of a library is assigned to a design or is a fragment of one.
      cram_reference:
        type: string
        default: ""
        description: The FASTA that CRAM files were aligned to, if not the designs.
      export_bam:
        type: boolean
        default: false
        description: Also write the alignments as sorted, indexed BAM, for IGV.
  recovery:
    type: object
    additionalProperties: false
    properties:
      needed:
        type: number
        minimum: 0
        default: 0
        description: The designs of each file that the outer code needs, as a count, or as a share up to 1. With 0 there is no verdict.
      corrects:
        type: integer
        minimum: 0
        maximum: 1000
        default: 0
        description: The edits that the inner code mends in each design.
      file:
        type: string
        default: ""
        description: The column of the design sheet that names each design's file or sub-pool; by default `file`, if there is one.
  decay:
    type: object
    additionalProperties: false
    properties:
      efficiency:
        type: number
        minimum: 0
        default: 0
        description: The qPCR's efficiency, such as 0.95, for Ct values. With 0 and no calibration, each cycle doubles the DNA.
      slope:
        type: number
        minimum: -7
        maximum: 7
        default: 0
        description: The standard curve's cycles for a factor of ten, such as -3.4, in place of the efficiency.
      detection_limit:
        type: number
        minimum: 0
        default: 0
        description: The amount or Ct at which values are no longer measured; 0 for none.
      temperature:
        type: number
        exclusiveMinimum: -273
        maximum: 200
        default: 20
        description: The temperature to extrapolate to, in degrees Celsius.
      activation_energy:
        type: number
        minimum: 0
        maximum: 1000
        default: 0
        description: In kJ/mol, for media whose amounts cannot give their own; 0 for none.
      molecules:
        type: number
        minimum: 0
        default: 0
        description: The molecules stored per design, for the lifetime. With 0, the baseline's reads give a lower bound.
  cohort:
    type: object
    additionalProperties: false
    properties:
      failure:
        enum: [reads, recovery]
        default: reads
        description: An oligo fails by the paper's tau and phi, or when it can no longer be reconstructed.
      condition:
        type: string
        default: ""
        description: The condition that the paper's analysis runs on; by default the first in the sample sheet.
      min_baseline_reads:
        type: integer
        minimum: 2
        default: 20
        description: Reads that an oligo needs at baseline.
      min_followup_reads:
        type: integer
        minimum: 1
        default: 30
        description: Reads that an oligo needs at each follow-up, unless it has none.
      indels:
        enum: [spread, left]
        default: spread
        description: Share an ambiguous indel among its places, or count it at the leftmost.
      fragments:
        enum: [ignore, low_quality]
        default: ignore
        description: Leave broken molecules out of the outcome, or count each as a read of low quality.
      tau:
        type: number
        minimum: 0
        exclusiveMaximum: 1
        default: 0.03
        description: A read is of low quality above this distance, as a share of the design's length.
      phi:
        type: number
        minimum: 0
        exclusiveMaximum: 1
        default: 0.3
        description: An oligo fails above this share of low-quality reads.
  thresholds:
    type: object
    additionalProperties: false
    properties:
      tau:
        type: array
        items: { type: number, minimum: 0, exclusiveMaximum: 1 }
        minItems: 1
        default: [0.01, 0.03, 0.05, 0.07, 0.1]
        description: The grid's values of tau.
      phi:
        type: array
        items: { type: number, minimum: 0, exclusiveMaximum: 1 }
        minItems: 1
        default: [0.02, 0.025, 0.03, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5]
        description: The grid's values of phi.
      max_baseline_failure:
        type: number
        minimum: 0
        maximum: 1
        default: 0.15
        description: An admissible pair fails at most this share of the oligos past QC at baseline.
      min_events:
        type: integer
        minimum: 20
        default: 100
        description: An admissible pair has at least this many events.
      max_censoring:
        type: number
        minimum: 0
        maximum: 1
        default: 0.8
        description: An admissible pair has at most this share censored.
  mediation:
    type: object
    additionalProperties: false
    properties:
      exposure:
        type: string
        default: gc
        description: A design feature, or a column of the design table.
      covariates:
        type: array
        items: { type: string }
        uniqueItems: true
        default: [max_homopolymer, homopolymer_load, entropy3, gc_heterogeneity]
        description: Features or columns to adjust for. The exposure is passed over.
      method:
        enum: [deep, survhima]
        default: deep
        description: The three-step estimator, or the baseline method.
      preset:
        enum: [tuned, paper]
        default: tuned
        description: The settings of the three-step estimator.
      ties:
        enum: [preset, efron, breslow]
        default: preset
        description: The rule for tied times.
      screening:
        enum: [shared, per_mediator]
        default: shared
        description: For the preset `paper`, screen with one Cox network, or with one for each mediator.
      level:
        type: number
        exclusiveMinimum: 0
        exclusiveMaximum: 1
        default: 0.05
        description: The false discovery rate, or for the preset `paper` the family-wise error rate.
      device:
        type: string
        default: cpu
        description: Where the networks train, such as `cuda`.
  checks:
    type: object
    additionalProperties: false
    properties:
      enabled:
        type: boolean
        default: true
        description: Run the checks that give each pathway its verdict.
      repeats:
        type: integer
        minimum: 1
        maximum: 1000
        default: 3
        description: Further splits and fits for the stability check.
  download:
    type: object
    additionalProperties: false
    properties:
      folder:
        type: string
        default: ""
        description: Where downloads are kept; by default `downloads` in the output folder.
      ena_report_url:
        type: string
        pattern: "^https?://"
        default: https://www.ebi.ac.uk/ena/portal/api/filereport
        description: ENA's file report, or a mirror's.
      ena_files_url:
        type: string
        pattern: "^https?://"
        default: https://ftp.sra.ebi.ac.uk
        description: Stands in for the host in the report's file paths.
      designs_url:
        type: string
        pattern: "^(https?://.*)?$"
        default: ""
        description: A mirror of the design file, in place of the address in `designs`.
      attempts:
        type: integer
        minimum: 1
        default: 14
        description: Tries in a row without progress before a download is given up. The default lasts 16 minutes.
      backoff:
        type: number
        minimum: 0
        default: 2.0
        description: Seconds before the second try; each later wait is twice as long, up to two minutes.
  simulation:
    type: object
    additionalProperties: false
    properties:
      replicates:
        type: integer
        minimum: 2
        default: 200
        description: Replicates of each setting of the simulation study.
      replicates_by_setting:
        type: object
        additionalProperties: { type: integer, minimum: 0 }
        default: {}
        description: Other counts for the settings that match a pattern, such as `laplace-*`; 0 skips them.
      methods:
        type: array
        items: { enum: [tuned, paper, survhima] }
        minItems: 1
        uniqueItems: true
        default: [tuned, paper, survhima]
        description: The methods to compare.
      generator:
        enum: [text, code]
        default: text
        description: Draw the data as the paper's text says, or as its authors' code does.
      batch:
        type: integer
        minimum: 1
        default: 25
        description: Replicates in one job.
      seed:
        type: integer
        minimum: 0
        default: 2026
        description: Fixes the simulated data sets.
  demo:
    type: object
    additionalProperties: false
    properties:
      enabled:
        type: boolean
        default: false
        description: Simulate the reads. The pool is random, unless `designs` is given.
      designs:
        type: integer
        minimum: 10
        default: 3000
        description: Designs in the random pool.
      reads:
        type: integer
        minimum: 100
        default: 300000
        description: Reads in each simulated library.
      planted:
        type: boolean
        default: true
        description: Plant GC-dependent deletion rates in four contexts.
