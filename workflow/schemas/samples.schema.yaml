$schema: https://json-schema.org/draft/2020-12/schema
description: One row of the sample sheet, without its empty cells.
type: object
additionalProperties: false
required: [library, time]
properties:
  library:
    type: string
    pattern: "^\\w[\\w .+()-]{0,99}$"
    description: A name of letters, digits, spaces and . _ + - ( ). Rows that share it are pooled.
  time:
    type: number
    minimum: 0
    description: A number without a unit; 0 for the baseline.
  condition:
    type: string
    description: Any name for a series. A baseline or control without one serves all.
  reads:
    type: string
    description: The read file, a folder of them or a pattern, relative to the sheet.
  reads2:
    type: string
    description: The file of mates.
  accession:
    type: string
    pattern: "^[EDS]RR[0-9]{6,}$"
    description: A run accession such as ERR12033803, in place of `reads`.
  role:
    enum: [control, sample, baseline, followup]
    description: "`control` for an unaged library that stays out of the outcome; otherwise empty."
  expected_reads:
    type: integer
    minimum: 1
    description: The whole number of reads, or of pairs, that the run must have.
  short_ends:
    enum: [auto, damage, unread]
    description: "`damage` or `unread`, in place of `reads.short_ends` for this library; otherwise empty."
  notes:
    type: string
    description: Any text.
