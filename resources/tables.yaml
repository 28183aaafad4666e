# Every table's columns, each as [type, meaning], and `optional` if some inputs leave it out.
# docs/tables.md is made from this: python -m tools.tables_page
# Columns may be added. Renaming, retyping or dropping one needs a new format version and a migration.
# A star after a path marks a table that also comes as TSV.
Designs and reads:
  designs:
    path: designs
    row: design. The design sheet's other columns follow
    columns:
      oligo: &oligo [text, "The design's name"]
      sequence: [text, "Without modification marks, or a primer that is configured and that all designs include. It may have IUPAC codes"]
      length: &length [int, "Bases of the design"]
      gc: &gc [float, "Share of G and C"]
      max_homopolymer: &max_homopolymer [int, "Longest run of one base"]
      homopolymer_load: &homopolymer_load [int, "Runs of 3 or more"]
      entropy3: &entropy3 [float, "Entropy of the 3-mers, in bits"]
      gc_heterogeneity: &gc_heterogeneity [float, "SD of GC content over windows of 12"]
      duplicate_of: [text, "The first design with the same sequence, on either strand"]
  reads:
    path: reads/LIBRARY
    row: sampled read. `libraries/LIBRARY/survey` has those that the layout is learnt from
    columns:
      read: &read [int, "The read's index in the input, from 0, counting on through lanes"]
      sequence: [text, "Missing if a pair did not merge"]
      quality: [text, "Missing if the file has none"]
  alignments:
    path: alignments/LIBRARY
    row: sampled read, or insert of a joined one. Only an assigned one has a design
    columns:
      read: *read
      status: [text, "`assigned`, `ambiguous`, `no_match`, `too_short`, `many_n` or `unmerged`"]
      oligo: *oligo
      strand: &strand [text, "+ or -"]
      distance: &distance [small, "Levenshtein distance from the design, over the bases read"]
      start: [small, "Where the insert begins in the read"]
      end: [small, "Where it ends"]
      design_start: [small, "Where the stretch of the design that was read begins"]
      design_end: [small, "Where it ends"]
      record: [int, "The same as `read`, but for a further insert of a joined read: this is that read's index, and `read` counts on from the end of the input"]
  errors:
    path: errors/LIBRARY
    row: error
    columns:
      read: *read
      oligo: *oligo
      type: &type [text, "`Ti`, `Tv`, `del` (one base), `delrun` (several) or `ins`"]
      position: [small, "Its leftmost place in the design. For an insertion, the base before it, or -1"]
      length: [small, "Bases affected"]
      placements: [small, "The positions, from that one on, at which it could equally lie"]
      ref: [text, "The design's bases"]
      alt: [text, "The read's, on the design's strand"]
      quality: [small, "Base quality; missing if the file has none"]
  fragments:
    path: fragments/LIBRARY
    row: broken molecule. One that fits several nearly identical designs has no `oligo`
    columns:
      read: *read
      oligo: *oligo
      strand: *strand
      kind: [text, "`prefix`, `suffix`, `middle` or `inner_loss`"]
      start: [small, "Where the stretch that is kept begins, or for an inner loss the stretch lost"]
      end: [small, "Where it ends"]
  unknown:
    path: unknown/LIBRARY
    row: unknown stretch of an assigned read
    columns:
      read: *read
      oligo: *oligo
      kind: [text, "`unread`; `blank` for N and masked bases; or for [hidden sites](reads.md#sites-that-hide-errors), `hides_substitutions` or `hides_errors`"]
      start: [small, "Where it begins in the design"]
      end: [small, "Where it ends"]
  layout:
    path: layout*
    row: part of a library's reads on one strand. `libraries/LIBRARY/layout` has one library's
    columns:
      library: &library [text, "The library's name"]
      strand: *strand
      strand_share: [float, "Share of the reads on that strand"]
      part: [int, "Its place in the read"]
      place: [text, "`before`, `design` or `after`"]
      kind: [text, "`design`, `unread`, `fixed`, `adapter` or `variable`"]
      shortest: [int, "Its least usual length"]
      longest: [int, "Its greatest"]
      sequence: [text, "Of a fixed part or an adapter"]
      name: [text, "Of a known adapter"]
  counts:
    path: libraries/LIBRARY/counts
    row: library
    columns: &counts
      library: *library
      input: [int, "Reads or pairs in the files"]
      sampled: [int, "Of those, the ones used. The six statuses add up to it"]
      assigned: [int, "Reads with one nearest design"]
      ambiguous: [int, "Reads equally near two designs"]
      no_match: [int, "Reads near no design"]
      too_short: [int, "Reads of under half their design"]
      many_n: [int, "Reads with too many unknown bases"]
      unmerged: [int, "Pairs that did not overlap"]
      reverse: [int, "Assigned reads on the - strand"]
      mean_distance: [float, "Of the assigned reads"]
      error_free: [float, "Share of them without an error"]
      deletion_rate: [float, "Bases deleted, for each base of the designs that was read"]
      substitution_rate: [float, "Bases substituted, likewise; missing if every site hides them"]
      insertion_rate: [float, "Bases inserted, likewise"]
      designs_seen: [int, "Designs with an assigned read"]
      simulated: [bool, "Whether the reads are our simulator's"]
      fragments: [int, "Of the `no_match` reads, those that are part of a design"]
      read_length: [int, "The median"]
      unknown_share: [float, "Share of the designs' bases that is unread or blank"]
      mean_quality: [float, "Of the inserts' bases"]
      poor_bases: [float, "Share of them under quality 20"]
      poor_substitutions: [float, "Share of the substitutions on those"]
      short_ends: [text, "`damage` or `unread`: what it means if a read stops inside its design"]
      short_ends_reason: [text, "Why"]
      chimeras: [int, "Of the `no_match` reads, those that are parts of two designs"]
      hidden_share: [float, "Share of the designs' bases at which a substitution could not be seen"]
      further_inserts: [int, "Inserts of joined reads beyond each one's first. They count in `sampled` and the statuses"]
  molecules:
    path: libraries/LIBRARY/molecules
    row: library
    columns: &molecules
      library: *library
      molecules: [float, "The effective number of [molecules](forecast.md#counting-molecules) that a design's reads were copied from; missing where only a lower bound is known"]
      molecules_low: [float, "Lower end of its 95 % interval, or the lower bound"]
      molecules_high: [float, "Upper end"]
      molecular_indels: [float, "Share of the indels that are in the molecules, and not the sequencer's"]
      molecular_substitutions: [float, "The same for substitutions"]
      molecules_depth: [float, "The reads of a design that has that number of molecules"]
      molecules_slope: [float, "Slope of a design's log molecules in its log reads, from 0 to 1"]
  accounting:
    path: accounting*
    row: library. From a count table, only the numbers of reads and designs are known
    columns:
      <<: [*molecules, *counts]
      time: &time [float, "The library's time in storage"]
      role: &role [text, "`baseline`, `followup` or `control`"]
      condition: &condition [text, "The condition's name; empty where the sheet gives none"]
      shallow: [bool, "Whether it has too few reads to compare with the others"]
      copy_of: [text, "The replicate whose reads it repeats. It then counts as no replicate", optional]
      normalised: [bool, "Whether the counts were scaled, so that nothing is claimed from their noise", optional]
      own_designs: [int, "The designs of its own pool, where libraries hold different parts of the design file", optional]
      own_seen: [int, "Those of them that have a read", optional]
  warnings:
    path: warnings*
    row: warning. `damagepath mediate` writes it too
    columns: &warning
      kind: [text, "One of the [kinds of warning](warnings.md)"]
      about: [text, "The libraries or columns, with commas between them"]
      text: [text, "The evidence, what it does to the results, and what to do"]
  mixups:
    path: checks/mixups
    row: warning that the libraries' counts and errors give. `warnings` has these and all others
    columns: *warning
  distances:
    path: libraries/LIBRARY/distances
    row: design and distance
    columns: { library: *library, oligo: *oligo, distance: [int, "Levenshtein distance"], reads: &reads [int, "Assigned reads"] }
  depths:
    path: depths
    row: design and library, from a count table
    columns: { library: *library, oligo: *oligo, reads: *reads }
  positions:
    path: libraries/LIBRARY/positions
    row: error type and position
    columns:
      library: *library
      type: *type
      position: [int, "As in `errors`"]
      errors: &errors [int, "Errors counted"]
      reads: [int, "Reads that could have shown one there"]
  qualities:
    path: libraries/LIBRARY/qualities
    row: base quality
    columns:
      library: *library
      quality: [int, "Phred score"]
      bases: [int, "Bases of the inserts that have it"]
      substitutions: [int, "Those substituted"]
  lengths:
    path: libraries/LIBRARY/lengths
    row: length
    columns:
      library: *library
      length: [int, "Bases"]
      reads: [int, "Sampled reads of that length"]
      inserts: [int, "Assigned reads of that length without their flanks"]
  completed:
    path: libraries/LIBRARY/completed
    row: partly read insert whose distance grew
    columns:
      library: *library
      read: *read
      oligo: *oligo
      distance: *distance
      completed_distance: [small, "With errors drawn for its unknown bases"]

Profile:
  oligos:
    path: oligos*
    row: design and library
    columns:
      library: *library
      oligo: *oligo
      length: *length
      gc: *gc
      max_homopolymer: *max_homopolymer
      homopolymer_load: *homopolymer_load
      entropy3: *entropy3
      gc_heterogeneity: *gc_heterogeneity
      reads: *reads
      deletion_rate: [float, "Bases deleted for each base read, shrunk toward the pool's rate"]
      substitution_rate: [float, "Bases substituted, likewise"]
      insertion_rate: [float, "Bases inserted, likewise"]
      error_rate: [float, "The sum of the three"]
      observed_error_rate: [float, "That sum, not shrunk; missing without reads"]
      shared_error: [text, "Errors that most of its reads have, with positions from 1"]
      shared_share: [float, "Share of the reads with the commonest of them"]
  design_errors:
    path: profile/design_errors
    row: base of a design that has an error in any library
    columns:
      oligo: *oligo
      position: [small, "The base's place in the design"]
      deletions: [float, "Over all libraries; a run counts at its start, and one that could lie at several places is shared"]
      substitutions: [float, "Likewise"]
      insertions: [float, "Likewise"]
      deleted: [float, "The reads that lack this base, with each deletion at its leftmost place"]
  site_spectrum:
    path: profile/site_spectrum
    row: library, error type and context
    columns:
      library: *library
      type: *type
      context: [text, "The trinucleotide around the site"]
      errors: &site_errors [float, "Errors; an ambiguous indel is shared among its places"]
      sites: &sites [float, "Times that such a site was read"]
      rate: &rate [float, "Errors per site"]
      low: &low [float, "Lower end of the 95 % interval"]
      high: &high [float, "Upper end"]
      adjusted_rate: &adjusted [float, "The rate at an average position, shrunk where errors are few"]
  homopolymers:
    path: profile/homopolymers
    row: library, kind of error and homopolymer length
    columns:
      library: *library
      group: [text, "`deletions`, `substitutions` or `insertions`"]
      length: [int, "Of the run that the site lies in; 8 stands for 8 or more"]
      errors: *site_errors
      sites: *sites
      rate: *rate
      low: *low
      high: *high
      adjusted_rate: *adjusted
  error_bases:
    path: profile/error_bases
    row: library and change of base
    columns:
      library: *library
      ref: [text, "The design's base, or - for an insertion"]
      alt: [text, "The read's base, or - for a deletion"]
      bases: [int, "Bases changed so"]
      sites: *sites
      rate: [float, "Their ratio"]
  deletion_runs:
    path: profile/deletion_runs
    row: library and length
    columns: { library: *library, length: [int, "Bases deleted at once"], errors: *errors, share: [float, "Of all deletions"] }
  errors_a_read:
    path: profile/errors_a_read
    row: library and number of errors
    columns:
      library: *library
      errors: [int, "Errors in a read; a run counts once"]
      reads: *reads
      expected: [float, "Reads that a Poisson law of the same mean gives"]
  coverage_gc:
    path: profile/coverage_gc
    row: library and tenth of the designs by GC content
    columns:
      library: *library
      gc: [float, "Mean GC content"]
      designs: &designs [int, "Number of designs"]
      no_reads: &no_reads [int, "Those without a read"]
      depth: [float, "Their mean reads, over the pool's"]
      low: *low
      high: *high
  evenness:
    path: profile/evenness*
    row: library
    columns:
      library: *library
      designs: *designs
      mean_reads: [float, "Assigned reads per design"]
      cv: [float, "Their coefficient of variation, less what sampling gives"]
      gini: [float, "Their Gini coefficient"]
      no_reads: *no_reads
      no_reads_if_even: [float, "As many as an even pool would have"]
      reads_for_99: [float, "Reads that would see 99 % of the designs; missing if the data cannot tell"]
      basis: [text, "`interpolated`, `extrapolated` or `beyond the data`"]

Recovery:
  consensus:
    path: libraries/LIBRARY/consensus
    row: distinct design. `recovery/consensus/LIBRARY.fasta` has the sequences too
    columns:
      oligo: *oligo
      reads: *reads
      distance: &from_consensus [small, "The edit distance from the consensus to the design; missing without a read"]
      sequence: [text, "The consensus, on the design's strand, without the ends that the library never reads"]
      covering: [small, "Of the up to 40 reads that it is made from, about how many reach its least read end"]
  thinned:
    path: libraries/LIBRARY/thinned
    row: lower depth, and design that has a read at it
    columns:
      depth: &mean_depth [float, "Mean assigned reads per design of the pool"]
      oligo: *oligo
      reads: [int, "The reads that the consensus was made from"]
      distance: *from_consensus
  recovery_designs:
    path: recovery/designs*
    row: library and design, with no coverage QC
    columns:
      library: *library
      oligo: *oligo
      reads: *reads
      distance: *from_consensus
      cause: [text, "Why it is not usable: `no_read`, `few_reads`, or `molecules` for an error that no depth mends"]
      file: &file [text, "The file or sub-pool; empty where the designs name none"]
  recovery_libraries:
    path: recovery/libraries*
    row: library and file
    columns:
      library: *library
      file: *file
      designs: *designs
      exact: [int, "Those whose consensus is the design; missing if only an upper bound is known"]
      usable: &usable [int, "Those whose consensus is within `corrects` edits"]
      missing: *no_reads
      needed: [int, "The usable designs that the outer code needs"]
      verdict: [text, "`readable`, `marginal` or `unreadable`; missing without `needed`, or if an upper bound cannot tell"]
      wrong: [int, "Designs that have reads, and a consensus that is not exact"]
      few_reads: [int, "Designs that are not usable, and have too few reads"]
      in_molecules: [int, "Designs that are not usable, although they have enough reads"]
      corrects: [int, "The edits that the inner code mends in each design"]
      margin: [int, "`usable` less `needed`"]
      redundancy: [float, "The share of the designs that an outer code must be able to do without"]
      upper_bound: [bool, "Whether `usable` is only an upper bound: from counts, or from reads that do not span the designs"]
      reads_needed: [int, "The library's reads at which `needed` designs are usable, or else 99 % of those at which the curve levels off"]
      reads_for_margin: [int, "The reads at which the verdict would be `readable`"]
      usable_if_deeper: [int, "The usable designs with four times the reads, by extrapolation"]
      depth_basis: [text, "Of `reads_needed`: `measured`, `extrapolated`, `beyond the data`, or `no depth` if none will do"]
      equal_depth: [float, "The mean reads per design of the shallowest library that is compared"]
      usable_at_equal_depth: [float, "The usable designs at that depth"]
  recovery_depth:
    path: recovery/depth*
    row: library, file and depth
    columns:
      library: *library
      file: *file
      depth: *mean_depth
      reads: [int, "The library's reads, assigned or not, that give that depth"]
      usable: [float, "Usable designs"]
      measured: [bool, "Whether it comes from the library's own reads, and is not extrapolated"]
  forecast:
    path: recovery/forecast*
    row: number of molecules and depth. With reads only
    columns:
      library: &teacher [text, "The library that the forecast learnt from"]
      molecules: [float, "Effective molecules per design"]
      depth: *mean_depth
      usable: [float, "The share of the designs that would be usable"]
      missing: [float, "The share that would have no read"]
      own_depth: [bool, "Whether this is the library's own depth"]
      beyond_data: [bool, "Whether it has more molecules or reads than were measured"]
  margins:
    path: recovery/margins*
    row: file
    columns:
      library: *teacher
      file: *file
      needed: [int, "The usable designs that the outer code needs"]
      depth: *mean_depth
      molecules: [float, "The library's effective molecules per design, or their lower bound"]
      counted: [bool, "Whether that is an estimate, and not only a bound"]
      molecules_needed: [float, "The fewest at which the file is forecast to be readable at this depth; missing if none will do"]
      factor: [float, "`molecules` over that"]
      forecast: [float, "The usable share of the pool that is forecast for the library itself"]
      measured: [float, "The share that was measured"]
  agreement:
    path: recovery/agreement*
    row: fate of a design in the paper's analysis
    columns:
      fate: [text, "`failed`, `survived`, `baseline_failure` or `low_coverage`"]
      designs: *designs
      lost: [int, "Those that are not usable at some follow-up"]

Scores:
  scores:
    path: scores*
    row: candidate, in the output folder of `damagepath score`
    columns:
      oligo: *oligo
      deletions: [float, "Expected deletions per read; a run counts once", optional]
      substitutions: [float, "Expected substitutions per read", optional]
      insertions: [float, "Expected insertions per read", optional]
      errors: [float, "The sum of the three", optional]
      familiar: [bool, "Whether the model has seen designs like this one"]
      unfamiliar_in: [text, "If not, in what it differs"]
      worst_start: [int, "Where the eight bases with the most errors begin, from 0", optional]
      worst_stretch: [text, "Those bases", optional]
      worst_excess: [float, "Their errors per read, less an average sequence's there", optional]
      unfamiliar_because: [text, "Which end is new, or which bound of the known designs it passes"]
      loss: [float, "The expected change in the log share of reads by the last time; negative for a design that loses", optional]
      loss_risk: [float, "The chance of being among the 2 % of designs that lose most", optional]
      loss_start: [int, "Where the eight bases that cost it most reads begin, from 0", optional]
      loss_stretch: [text, "Those bases", optional]
      loss_excess: [float, "What they take from its log share", optional]
  choices:
    path: choices*
    row: slot, with `--slot`. The chosen candidate's columns of `scores` follow
    columns:
      slot: [text, "The slot's name"]
      candidates: [int, "How many it had"]
      oligo: [text, "The best one's name"]
      sequence: [text, "Its sequence"]
      errors_gain: [float, "The errors per read that it saves, against the mean of the slot's candidates", optional]
      loss_gain: [float, "The log share of reads that it gains", optional]
      loss_risk_gain: [float, "The risk that it saves", optional]
  skill:
    path: skill*
    row: kind of error, and one for loss
    columns: &skill
      measure: [text, "`deletions`, `substitutions`, `insertions`, `errors` or `loss`"]
      designs: [int, "Held-out designs judged"]
      correlation: [float, "Of their predicted and observed values"]
      low: *low
      high: *high
      ceiling: [float, "The most that the noise of the reads allows; for loss, the noise between libraries"]
      gc_rule: [float, "The correlation of GC content alone, without its sign"]
      homopolymer_rule: [float, "That of the longest homopolymer"]
      worst_over_best: [float, "Observed errors in the fifth predicted worst, over the fifth predicted best"]
      condition: [text, "The series that loss was learnt from", optional]
      time: [float, "Its last time", optional]
      auroc: [float, "The area under the ROC curve of `loss_risk`, for the worst 2 %", optional]
      auroc_low: [float, "The lower end of its 95 % interval", optional]
      auroc_high: [float, "The upper end", optional]
      auroc_gc: [float, "That of GC content alone, in the better direction", optional]
      gc_slope: [float, "The change in the log share by the last time, for one standard deviation more GC", optional]
      p_libraries: [float, "The p-value of the predicted change, against how libraries differ by chance", optional]

Cohort:
  predictors:
    path: cohort/predictors
    row: design. The exposure and the covariates follow
    columns: { oligo: *oligo }
  visits:
    path: cohort/visits
    row: library of the condition that the paper's analysis runs on. Its columns of `accounting` follow
    columns:
      library: *library
      visit: [text, "The names of the replicates that are pooled with it"]
      first_read: [int, "What its reads' indices start from in `cohort/split`, and in the pooled tables of `cohort/baseline/`"]
  coverage:
    path: cohort/coverage
    row: design and library
    columns: { oligo: *oligo, library: *library, reads: *reads, past_qc: [bool, "Whether the design passed coverage QC"] }
  split:
    path: cohort/split
    row: assigned baseline read
    columns: { read: *read, oligo: *oligo, half: [text, "A or B"], distance: *distance }
  spectrum:
    path: cohort/spectrum
    row: oligo past QC. Its errors per read in half A follow, from `AAA_Ti` to `TTT_delrun`
    columns: { oligo: *oligo }
  outcome:
    path: cohort/outcome*
    row: design
    columns:
      oligo: *oligo
      status: [text, "`analysed`, `low_coverage`, `baseline_failure` or `duplicate`"]
      time: [float, "Of its failure, or of the last follow-up; only if analysed"]
      event: [bool, "Whether it failed"]
  thresholds:
    path: cohort/thresholds*
    row: pair of tau and phi
    columns:
      tau: &tau [float, "Distance, as a share of the length, above which a read is of low quality"]
      phi: &phi [float, "Share of such reads above which an oligo fails"]
      n: &n [int, "Oligos or subjects analysed"]
      events: &events [int, "Those that failed"]
      censoring: &censoring [float, "Share that did not"]
      baseline_failure_rate: [float, "Share of the oligos past QC that fail in half B"]
      admissible: &admissible [bool, "Whether the pair meets the paper's criteria"]
      chosen: &chosen [bool, "Whether the main fit uses it"]
      reason: [text, "Why it is not admissible"]
  covariates:
    path: cohort/covariates*
    row: numeric predictor, over the oligos past QC
    columns:
      variable: [text, "Its name"]
      mean: [float, "Mean"]
      sd: [float, "Standard deviation"]
      min: [float, "Lowest value"]
      max: [float, "Highest value"]
  survival:
    path: cohort/survival*
    row: exposure group and time
    columns:
      group: &group [text, "A range or level of the exposure"]
      time: [float, "Time of the visit"]
      at_risk: [int, "Oligos at risk"]
      events: *events
      survival: [float, "Kaplan-Meier estimate"]
      low: *low
      high: *high

Mediation:
  pathways:
    path: mediation/pathways*
    row: mediator. One that is not selected has a beta and an effect of 0, and one that is left out has no estimates
    columns:
      mediator: &mediator [text, "The mediator's name"]
      screened: [bool, "Whether it passed screening; for `tuned`, whether it is in the outcome model"]
      selected: [bool, "Whether it was selected"]
      alpha: [float, "The exposure's effect on it"]
      alpha_se: &se [float, "Standard error of that"]
      beta: [float, "Its effect on the log hazard"]
      beta_se: *se
      effect: &effect [float, "Alpha times beta"]
      effect_se: *se
      effect_low: *low
      effect_high: *high
      hazard_ratio: [float, "The effect's exponential"]
      p_alpha: [float, "P-value of alpha"]
      p_beta: [float, "P-value of beta"]
      p_joint: [float, "The larger of the two"]
      p_adjusted: &p_adjusted [float, "P-value adjusted for multiple testing"]
      significant: &significant [bool, "Whether that is under the level"]
      reason: [text, "Why it is not selected"]
      beta_added: [float, "The beta that it has, or would have, in the model behind `indirect_all`"]
      beta_added_se: *se
  summary:
    path: mediation/summary*
    row: fit
    columns:
      n: *n
      events: *events
      gamma: &gamma [float, "The direct effect, as a log hazard ratio"]
      gamma_se: *se
      indirect: &indirect [float, "The effect through the selected mediators"]
      indirect_se: *se
      lambda: [float, "The penalty; missing for `tuned`, which has none"]
      c_index: [float, "Concordance on a held-out fifth of the rows"]
      converged: &converged [bool, "Whether the fit converged"]
      mediators: [int, "Mediators given"]
      excluded: [int, "Those left out"]
      screened: [int, "Those screened in"]
      selected: &count_selected [int, "Mediators selected"]
      significant: &count_significant [int, "Those significant"]
      exposure: [text, "The exposure's name"]
      method: [text, "`deep` or `survhima`"]
      preset: [text, "`tuned` or `paper`"]
      ties: [text, "`efron` or `breslow`"]
      level: [float, "Of the adjusted tests"]
      seed: [int, "The fit's seed"]
      notes: [text, "Codings, dropped rows and warnings, one a line"]
      total: [float, "The exposure's effect in the model without mediators"]
      total_se: *se
      indirect_all: [float, "The effect through all mediators, selected or not"]
      indirect_all_se: *se
      hidden_factors: [int, "Hidden factors allowed for; always 0 in a run"]
      indirect_factors: [float, "Their part of `indirect_all`, which is confounding if they are no mediators"]
      indirect_factors_se: *se
      exposure_explained: [float, "The share of the exposure's variance that the mediators predict; from `mediate` with `tuned`"]
  risks:
    path: risks*
    row: part of the effect; written by `mediate`
    columns:
      part: [text, "`total`, `direct`, `mediated` and their `share`. With hidden factors also their part of `mediated`, `factors`, and what is left: `total_without_factors` and `mediated_without_factors`."]
      estimate: [float, "The difference in the risk of an event by the horizon; for `share`, mediated over total"]
      low: [float, "Lower end of the 95 % interval; infinite for `share` where the total may be 0"]
      high: [float, "Upper end of that interval"]
      horizon: [float, "The time by which risks are compared"]
      contrast: [text, "The exposures that are compared"]
      reference_risk: [float, "The risk at the lower of them"]
  factors:
    path: factors*
    row: hidden factor; written by `mediate`
    columns:
      factor: [int, "Its rank. Its sign is arbitrary."]
      variance_share: [float, "Of what the exposure and covariates leave of the mediators"]
      correlation: [float, "With the exposure, given the covariates"]
      p_exposure: [float, "P-value of that link"]
      beta: [float, "The log hazard ratio for one standard deviation, beside the exposure and the mediators in the model"]
      beta_se: *se
      p_beta: [float, "P-value of beta"]
      in_hazard: [bool, "Whether it has a term in the outcome model. If not, beta is what that term would be."]
  diagnostics:
    path: mediation/diagnostics*
    row: check of the model
    columns:
      check: [text, "`events a term`, `separation` or `proportional hazards`; if they fail, also `event coding` and `repeated subjects`"]
      column: [text, "The column checked"]
      value: [float, "The events per term, or the z-score of a trend in time"]
      p: [float, "P-value of that trend"]
      passed: [bool, "Whether the check is passed"]
      note: [text, "The warning, if not"]
  adjustment:
    path: mediation/adjustment
    row: analysed oligo
    columns: { oligo: *oligo, adjustment: [float, "The fitted g(Z)"] }
  working_points:
    path: mediation/working_points*
    row: admissible or chosen pair
    columns:
      tau: *tau
      phi: *phi
      n: *n
      events: *events
      censoring: *censoring
      admissible: *admissible
      chosen: *chosen
      selected: *count_selected
      significant: *count_significant
      gamma: *gamma
      indirect: *indirect
  comparison:
    path: comparison*
    row: figure of the paper; only for the published study
    columns: { quantity: [text, "What it is"], published: &published [float, "The paper's value"], this_run: [float, "Ours"] }

Storage:
  loss_skill:
    path: storage/loss_skill*
    row: condition in which at least 200 designs have reads. It says how well sequence predicts their loss
    columns: *skill
  motifs:
    path: storage/motifs*
    row: motif that gets designs lost, and condition. `damagepath score` writes it as `motifs`
    columns:
      condition: *condition
      motif: [text, "Its telling bases, as designs have them, with N for any"]
      place: [text, "Where four fifths of its harmful copies lie"]
      designs: [int, "The designs to which it gives a chance of loss of over a fifth"]
      loss: [float, "The change in their log share of reads by the last time, less the other designs'"]
      worst_share: [float, "The share of them that is among the worst 2 %"]
      exact_designs: [int, "The designs that have it base for base, at any place"]
  shares:
    path: storage/shares*
    row: condition
    columns:
      condition: *condition
      estimate: [float, "The change in the log share of reads for one standard deviation of the exposure: the follow-ups' mean against the baseline's"]
      low: *low
      high: *high
      claimed: [bool, "Whether it is [clear and large enough](storage.md#what-is-claimed) to assert"]
      se: *se
      df: &df [float, "Degrees of freedom of the error"]
      p: [float, "P-value"]
      baselines: [int, "Baseline libraries used"]
      followups: [int, "Follow-up libraries used"]
      error_from: [text, "`replicates`, `follow-ups and controls`, `other conditions` or `nothing`"]
      left_out: [text, "Why the condition has no estimate"]
  course:
    path: storage/course*
    row: condition, follow-up time and measure
    columns: &course
      condition: *condition
      time: [float, "Time in storage"]
      measure: [text, "`lost`, `dropouts`, `drift`, `exposure` or `errors`; in `storage/conditions` also `overall`"]
      libraries: [int, "Replicates used"]
      estimate: [float, "Against the baseline: further designs that are not usable, or that have no read, at equal depth; the drift; the exposure's effect on the log share; the log of the error rates' ratio; or overall, the mean rank in dropouts and drift"]
      low: *low
      high: *high
  conditions:
    path: storage/conditions*
    row: condition and measure, at the time at which they are compared
    columns:
      <<: *course
      best: [bool, "Whether no condition has a better estimate"]
      worse: [bool, "Whether it is clearly worse than that one"]
  decay:
    path: storage/decay*
    row: condition of the amounts, whether it was sequenced or not
    columns:
      condition: *condition
      time: [float, "The last time that all conditions reach"]
      left: &left [float, "The share of the DNA that is left; an upper bound if it is below the limit"]
      left_low: *low
      left_high: *high
      time_to_half: [float, "When half was gone, by interpolation; missing if it never was"]
      half_life: [float, "From a straight line in the log amount; infinite if that does not fall"]
      half_life_low: *low
      half_life_high: *high
      first_order: [bool, "Whether that line fits; missing with too few times to test it"]
      half_gone_by: [float, "The first follow-up, if half was gone by then"]
      medium: &medium [text, "Empty where the amounts name none"]
      temperature: &temperature [float, "In degrees Celsius"]
      below_limit: &below_limit [bool, "Whether most tubes are under the limit of detection"]
      best: [bool, "Whether it comes first, among the conditions at its temperature if they share some"]
      worse: [bool, "Whether it has clearly less DNA left than the one that has most"]
      compared_at: [float, "The time at which it is held against that one: the last that both reach"]
      by_reads: [bool, "Whether it comes first by its reads, among conditions with about as much DNA left"]
      even_but_gone: [bool, "Whether its shares of the reads look even, with under 5 % of the DNA left"]
  amounts:
    path: storage/amounts*
    row: condition and time of the amounts
    columns:
      condition: *condition
      time: [float, "Time in storage"]
      tubes: [int, "The tubes that are used"]
      left: *left
      left_low: *low
      left_high: *high
      below_limit: *below_limit
  extrapolation:
    path: storage/extrapolation*
    row: medium that has a temperature
    columns:
      medium: *medium
      temperature: [float, "The one that is extrapolated to"]
      time_to_half: [float, "When half would be gone; missing if the data cannot tell"]
      time_to_half_low: *low
      time_to_half_high: *high
      energy: [float, "The activation energy, in kJ/mol"]
      energy_low: *low
      energy_high: *high
      energy_given: [bool, "Whether that is `decay.activation_energy`"]
      obstacle: [text, "Why the data cannot tell: `one temperature`, `too few tubes`, `too little decay`, `too fast`, `shapes differ` or `too wide`"]
  lifetime:
    path: storage/lifetime*
    row: condition; and medium, at the temperature that is extrapolated to. With reads and `needed`
    columns:
      condition: [text, "The condition, or if it is extrapolated the medium"]
      temperature: *temperature
      lifetime: [float, "The time until the file is no longer readable"]
      lifetime_low: *low
      lifetime_high: *high
      extrapolated: [bool, "Whether it is for another temperature than was measured"]
      beyond_data: [bool, "Whether the DNA must fall further than it was measured to"]
      molecules: [float, "Stored per design"]
      at_least: [bool, "Whether that is the baseline's number, so that the tube may hold more and last longer"]
      molecules_needed: [float, "Those that keep the file readable before storage adds errors"]
  condition_effects:
    path: storage/effects*
    row: condition and part of the corrected effect. With reads, and more than one condition
    columns:
      condition: *condition
      part: [text, "As in `checks/effects`"]
      estimate: [float, "Log hazard ratio; missing with under 20 events"]
      se: *se
      low: *low
      high: *high
      separable: [bool, "Whether the data can tell direct from mediated"]
      converged: [bool, "Whether the model converged. If not, there are no estimates"]
      oligos: *n
      events: *events
  storage:
    path: checks/storage*
    row: condition and measure. Errors come from how libraries differ, and are missing where nothing shows that
    columns:
      measure: &measure [text, "An error type, `errors` for all types, a mediator's name, `fragments`, or `molecules` for the share of the reads"]
      slope: [float, "Of its log rate in time"]
      slope_se: *se
      p_adjusted: *p_adjusted
      exposure_slope: [float, "The exposure's effect on that slope"]
      exposure_slope_se: *se
      exposure_gain: [float, "Its effect on the slope of the rate itself"]
      exposure_gain_se: *se
      p_exposure_adjusted: [float, "Adjusted p-value that both differ from 0, with one sign"]
      condition: *condition
      change: [float, "Of its log rate: the follow-ups' mean against the baseline's"]
      change_low: *low
      change_high: *high
      p_change_adjusted: *p_adjusted
      exposure_change: [float, "The exposure's effect on that change"]
      exposure_change_low: *low
      exposure_change_high: *high
      p_exposure_change_adjusted: [float, "Adjusted p-value that it has one, on the rate and on its logarithm"]
      df: *df
  storage_rates:
    path: checks/storage_rates*
    row: condition, measure and library
    columns:
      measure: *measure
      library: *library
      time: *time
      role: *role
      rate: [float, "Errors per site, or fragments per read"]
      low: *low
      high: *high
      ratio: [float, "The rate over the baseline's"]
      ratio_low: *low
      ratio_high: *high
      control_ratio: [float, "The rate over the controls'"]
      control_low: *low
      control_high: *high
      condition: *condition
  loss:
    path: checks/loss*
    row: condition and library, over the whole pool
    columns:
      library: *library
      time: *time
      role: *role
      designs: *designs
      no_reads: *no_reads
      overdispersion: [float, "Variance of the designs' shares against baseline, over that of sampling"]
      slope: [float, "The exposure's effect on the log share of the reads, less that at baseline"]
      se: *se
      low: *low
      high: *high
      condition: *condition
      reads: *reads
      dropouts: [float, "Designs that would have no read at `equal_depth`"]
      equal_depth: [int, "The reads of the shallowest library that is used"]
      absent: [int, "Designs without a read in most libraries of the experiment, and in most baselines"]
      drift: [float, "Standard deviation of the designs' shares over their baseline shares, beyond sampling"]
      unlike: [text, "What sets it apart from its replicates, if anything"]

Checks:
  effects:
    path: checks/effects*
    row: part of the exposure's effect, corrected for the noise of the reads
    columns:
      part: [text, "`total`, `direct`, `mediated`, or an error type's share of the mediated"]
      estimate: [float, "Log hazard ratio"]
      se: *se
      low: *low
      high: *high
      separable: [bool, "Whether the data can tell direct from mediated"]
      converged: [bool, "Whether the model converged. If not, there are no estimates"]
  reliability:
    path: checks/reliability*
    row: measure of an oligo's damage
    columns:
      measure: [text, "`all errors`, an error type, `low-quality reads`, or the median `one context`"]
      reads: [float, "Median baseline reads per oligo"]
      reliability: [float, "Share of its variance in half A that is real"]
      reliability_all_reads: [float, "The same in all baseline reads"]
      reads_needed: [float, "Baseline reads that would bring half A to 0.8; missing if no real difference is shown, or the molecules are too few"]
  shared_rates:
    path: checks/shared_rates*
    row: error type
    columns:
      type: *type
      rate: *rate
      slope: [float, "The exposure's effect on the log rate, in the type's median context"]
      se: *se
      low: *low
      high: *high
      p_adjusted: *p_adjusted
      significant: *significant
  context_rates:
    path: checks/context_rates*
    row: context and error type
    columns:
      mediator: *mediator
      errors: *site_errors
      rate: [float, "Errors per site, given position and oligo"]
      slope: [float, "The exposure's effect on the log rate, beyond its type's; missing with under 50 errors"]
      se: *se
      low: *low
      high: *high
      p_adjusted: *p_adjusted
      significant: *significant
  expected:
    path: checks/expected
    row: oligo past QC. The columns of `spectrum` follow, as contexts and positions alone predict them
    columns: { oligo: *oligo }
  verdicts:
    path: checks/verdicts*
    row: significant mediator
    columns:
      mediator: *mediator
      effect: *effect
      verdict: [text, "By the [rules](checks.md#verdicts)"]
      rate: [bool, "Whether it has a significant rate part of its own sign"]
      stable: [bool, "Whether it holds in other splits"]
      robust: [bool, "Whether it holds in other analyses"]
      specific: &specific [bool, "Whether its beta is beyond its type's"]
      explanation: [text, "The verdict in words"]
  composition:
    path: checks/composition*
    row: selected mediator
    columns:
      mediator: *mediator
      effect: *effect
      effect_composition: [float, "The part that the number and places of its sites explain"]
      effect_rate: [float, "The part that the rate at those sites explains"]
      effect_rate_se: *se
      p_rate: [float, "P-value of the rate part's alpha"]
      p_rate_adjusted: *p_adjusted
      rate_significant: *significant
      beta_excess: [float, "Its beta, less the common one of its type"]
      p_specific_adjusted: *p_adjusted
      specific: *specific
      beyond_shared: [bool, "Whether its rate changes beyond its type's, in `context_rates`"]
  noise:
    path: checks/noise*
    row: control or follow-up
    columns:
      library: *library
      time: *time
      role: *role
      oligos: [int, "Oligos analysed"]
      no_reads: *no_reads
      failing: [int, "Those past the threshold"]
      failing_expected: [float, "As many as resampling alone would give"]
      new_failures: [int, "Those not past it at an earlier follow-up"]
      new_expected: [float, "As many as resampling alone would give"]
      failing_expected_molecules: [float, "As `failing_expected`, and allowing for few molecules"]
      new_expected_molecules: [float, "As `new_expected`, and allowing for few molecules"]
  stability:
    path: checks/stability*
    row: mediator that any fit selected
    columns:
      mediator: *mediator
      fits: [int, "Further splits fitted"]
      selected: [float, "Share of them that selected it"]
      significant: [float, "Share in which it is significant, with the main fit's sign"]
      effect_min: [float, "Its lowest effect"]
      effect_max: [float, "Its highest"]
  sensitivity:
    path: checks/sensitivity*
    row: mediator and analysis
    columns:
      mediator: *mediator
      analysis: [text, "What differs from the main fit"]
      kind: [text, "`main`, `model`, `ties`, `indels` or `thresholds`"]
      effect: *effect
      p_adjusted: *p_adjusted
      significant: *significant
  selection:
    path: checks/selection*
    row: tenth of the exposure, and `all`
    columns:
      group: *group
      designs: *designs
      low_coverage: [int, "Those that failed coverage QC"]
      baseline_failure: [int, "Those that failed at baseline"]
      analysed: [int, "The rest"]
      mean: [float, "The exposure's mean"]
      mean_past_qc: [float, "Its mean past QC"]
      mean_analysed: [float, "Its mean among the analysed"]

Simulations:
  truth:
    path: simulated/LIBRARY.truth
    row: read
    columns: { read: *read, oligo: *oligo, strand: *strand, insert: [text, "The damaged molecule, as it was read"] }
  planted:
    path: simulated/planted
    row: planted pathway
    columns:
      mediator: *mediator
      slope: [float, "Of its log rate in standardised GC"]
      factor: [float, "Its rate over the usual one"]
  simulation_fits:
    path: simulation/batches/SETTING/BATCH.fits
    row: fit
    columns:
      setting: &setting [text, "The setting's name"]
      method: &method [text, "`tuned`, `paper`, `survhima`, or `survhima_unadjusted` for the same fit with the unadjusted joint test"]
      replicate: &replicate [int, "The data set's number"]
      censoring: *censoring
      gamma: *gamma
      converged: *converged
      true_found: [int, "True mediators called"]
      false_alpha_only: [int, "Called, with only an alpha"]
      false_beta_only: [int, "Called, with only a beta"]
      false_neither: [int, "Called, with neither"]
      null_alphas_rejected: [float, "Share of the null alphas with p under 0.05"]
      seconds: [float, "CPU time"]
      gamma_covered: [bool, "Whether gamma's interval holds the truth"]
      indirect_all_bias: [float, "`indirect_all` less the truth"]
  simulation_effects:
    path: simulation/batches/SETTING/BATCH.effects
    row: true mediator in a fit
    columns:
      setting: *setting
      method: *method
      replicate: *replicate
      mediator: *mediator
      significant: [bool, "Whether it was called"]
      error: [float, "Its effect less the truth"]
      alpha_ratio: [float, "Its alpha over the truth"]
      covered: [bool, "Whether beta's interval holds the truth"]
  simulation_results:
    path: simulation/results*
    row: measure
    columns:
      setting: *setting
      method: *method
      metric: [text, "What is measured"]
      mediator: [text, "Its mediator, or `all`"]
      replicates: [int, "Data sets"]
      value: [float, "The mean over them"]
      mc_error: [float, "Its Monte Carlo error"]
      published: *published
      published_error: [float, "The Monte Carlo error of the published value, if its 200 replicates vary as ours do"]
      agrees: [bool, "Whether the two values differ by no more than both errors allow, at 95 %"]
      generator: [text, "`text` or `code`"]
