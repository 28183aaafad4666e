rule subsample:
    """A uniform sample of a library."""
    input:
        guard("subsample"),
        unpack(lambda wildcards: plan.read_inputs(wildcards.library)),
    output:
        **outputs("subsample"),
    log:
        log_file("subsample"),
    benchmark:
        timing_file("subsample")
    conda:
        SOFTWARE
    threads: 2
    resources:
        mem_mb=scaled(600 + plan.config["reads"]["subsample"] // 1500),
        runtime=scaled(5, 0.01),
    params:
        folder=output_folder,
        lanes=lambda wildcards: list(map(asdict, plan.lanes(wildcards.library))),
        settings=lambda wildcards: asdict(plan.sample_settings(wildcards.library)),
        stamps=lambda wildcards: plan.stamps(*chain(*plan.read_inputs(wildcards.library).values())),
        may_be_blank=lambda wildcards: plan.may_be_blank(wildcards.library),
        code=code_digest("subsample.py"),
    script:
        "../../scripts/subsample.py"


rule align:
    """Each read's design, distance and errors; their totals; and how many molecules the reads were copied from."""
    input:
        guard("align"),
        designs=SERIES["designs"],
        reads=rules.subsample.output.reads,
        survey=rules.subsample.output.survey,
    output:
        **outputs("align"),
    log:
        log_file("align"),
    benchmark:
        timing_file("align")
    conda:
        SOFTWARE
    threads: 8
    resources:
        mem_mb=scaled(1200, 100, of="designs"),
        runtime=scaled(5, 0.03),
    params:
        folder=output_folder,
        settings=lambda wildcards: asdict(plan.align_settings(wildcards.library)),
        may_be_blank=lambda wildcards: plan.may_be_blank(wildcards.library),
        code=code_digest("align.py"),
    script:
        "../../scripts/align.py"


rule profile_tables:
    """What became of the reads; the spectrum, errors by base and length, coverage, and each design's rates."""
    input:
        guard("profile_tables"),
        **LIBRARIES,
        designs=table("designs"),
        counts=of_libraries("counts"),
        molecules=of_libraries("molecules"),
        layouts=plan.per_library(STEPS["align"]["layout"]),
    output:
        **outputs("profile_tables"),
    log:
        log_file("profile_tables"),
    benchmark:
        timing_file("profile_tables")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(1000, 20 + 10 * len(plan.libraries), of="designs"),
        runtime=scaled(10, 0.05),
    params:
        folder=output_folder,
        libraries=list(map(asdict, plan.library_rows())),
        series=plan.series,
        names=plan.sample_names(),
        code=code_digest("profile_tables.py"),
    script:
        "../../scripts/profile_tables.py"


rule export_reference:
    """The designs as an indexed FASTA, for IGV."""
    input:
        guard("export_reference"),
        designs=SERIES["designs"],
    output:
        **outputs("export_reference"),
    log:
        log_file("export_reference"),
    benchmark:
        timing_file("export_reference")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(400, 30),
        runtime=scaled(5),
    params:
        code=code_digest("export_reference.py"),
    script:
        "../../scripts/export_reference.py"


rule export_bam:
    """The alignments as a sorted, indexed BAM file."""
    input:
        guard("export_bam"),
        designs=SERIES["designs"],
        reads=rules.subsample.output.reads,
        alignments=rules.align.output.alignments,
        errors=rules.align.output.errors,
        reference=rules.export_reference.output,
    output:
        **outputs("export_bam"),
    log:
        log_file("export_bam"),
    benchmark:
        timing_file("export_bam")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(1600),
        runtime=scaled(5, 0.03),
    params:
        code=code_digest("export_bam.py"),
    script:
        "../../scripts/export_bam.py"


rule reconstruct:
    """Each design's consensus, from all of a library's reads and from fewer."""
    input:
        guard("reconstruct"),
        designs=SERIES["designs"],
        reads=rules.subsample.output.reads,
        alignments=rules.align.output.alignments,
        errors=rules.align.output.errors,
        counts=rules.align.output.counts,
    output:
        **outputs("reconstruct"),
    log:
        log_file("reconstruct"),
    benchmark:
        timing_file("reconstruct")
    conda:
        SOFTWARE
    threads: 8
    resources:
        mem_mb=scaled(1000, 40, of="designs"),
        runtime=scaled(5, 0.02),
    params:
        folder=output_folder,
        settings=plan.settings(stages.SeedSettings),
        code=code_digest("reconstruct.py"),
    script:
        "../../scripts/reconstruct.py"


rule forecast:
    """The designs that other numbers of molecules and reads would give back."""
    input:
        guard("forecast"),
        **LIBRARIES,
        **tables("designs", "accounting", "recovery_libraries"),
        further=[of_libraries(kind) for kind in ("counts", "distances", "fragments", "qualities")],
    output:
        **outputs("forecast"),
    log:
        log_file("forecast"),
    benchmark:
        timing_file("forecast")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(900, 30, of="designs"),
        runtime=scaled(5),
    params:
        folder=output_folder,
        settings=plan.settings(stages.SeedSettings),
        code=code_digest("forecast.py"),
    script:
        "../../scripts/forecast.py"
