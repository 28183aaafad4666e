rule subsample:
    """A uniform sample of a library."""
    input:
        unpack(lambda wildcards: plan.read_inputs(wildcards.library)),
    output:
        reads=out("reads/{library}.parquet"),
        survey=out("libraries/{library}/survey.parquet"),
    log:
        log_file("subsample/{library}"),
    benchmark:
        timing_file("subsample/{library}")
    conda:
        SOFTWARE
    threads: 2
    resources:
        mem_mb=scaled(600 + plan.config["reads"]["subsample"] // 1500),
        runtime=scaled(5, 0.01),
    params:
        lanes=lambda wildcards: list(map(asdict, plan.lanes(wildcards.library))),
        settings=lambda wildcards: asdict(plan.sample_settings(wildcards.library)),
        code=code_digest("subsample.py"),
    script:
        "../../scripts/subsample.py"


rule align:
    """Each read's design, distance and errors; their totals; and how many molecules the reads were copied from."""
    input:
        designs=SERIES["designs"],
        reads=rules.subsample.output.reads,
        survey=rules.subsample.output.survey,
    output:
        **tables("libraries/{library}", "counts", "distances", "positions", "qualities", "lengths", "completed"),
        **tables("libraries/{library}", "layout", "molecules"),
        alignments=out("alignments/{library}.parquet"),
        errors=out("errors/{library}.parquet"),
        fragments=out("fragments/{library}.parquet"),
        unknown=out("unknown/{library}.parquet"),
    log:
        log_file("align/{library}"),
    benchmark:
        timing_file("align/{library}")
    conda:
        SOFTWARE
    threads: 8
    resources:
        mem_mb=scaled(1200, 100, of="designs"),
        runtime=scaled(5, 0.03),
    params:
        settings=lambda wildcards: asdict(plan.align_settings(wildcards.library)),
        code=code_digest("align.py"),
    script:
        "../../scripts/align.py"


rule accounting:
    """What became of the reads of every library."""
    input:
        counts=plan.per_library("libraries/{library}/counts.parquet"),
        molecules=plan.per_library("libraries/{library}/molecules.parquet"),
        layouts=plan.per_library("libraries/{library}/layout.parquet"),
    output:
        accounting=ACCOUNTING,
        layout=out("layout.parquet"),
        exports=[out("accounting.tsv"), out("layout.tsv")],
    log:
        log_file("accounting"),
    benchmark:
        timing_file("accounting")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(400),
        runtime=scaled(5),
    params:
        libraries=list(map(asdict, plan.library_rows())),
        code=code_digest("accounting.py"),
    script:
        "../../scripts/accounting.py"


rule export_reference:
    """The designs as an indexed FASTA, for IGV."""
    input:
        designs=SERIES["designs"],
    output:
        out("bam/designs.fasta"),
        out("bam/designs.fasta.fai"),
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
        designs=SERIES["designs"],
        reads=rules.subsample.output.reads,
        alignments=rules.align.output.alignments,
        errors=rules.align.output.errors,
        reference=rules.export_reference.output,
    output:
        out("bam/{library}.bam"),
        out("bam/{library}.bam.bai"),
    log:
        log_file("export_bam/{library}"),
    benchmark:
        timing_file("export_bam/{library}")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(1600),
        runtime=scaled(5, 0.03),
    params:
        code=code_digest("export_bam.py"),
    script:
        "../../scripts/export_bam.py"
