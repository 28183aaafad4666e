rule profile_tables:
    """The spectrum, errors by base and length, coverage, and each design's rates, for every library."""
    input:
        **LIBRARIES,
        designs=SERIES["designs"],
        accounting=ACCOUNTING,
    output:
        **tables("profile", "site_spectrum", "error_bases", "deletion_runs", "errors_a_read", "homopolymers"),
        **tables("profile", "coverage_gc", "evenness", "design_errors"),
        oligos=out("oligos.parquet"),
        exports=[out("oligos.tsv"), out("profile/evenness.tsv")],
        multiqc=out("damagepath_mqc.json"),
    log:
        log_file("profile_tables"),
    benchmark:
        timing_file("profile_tables")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(900, 600, of="designs"),
        runtime=scaled(10, 0.05),
    params:
        names=plan.sample_names(),
        code=code_digest("profile_tables.py"),
    script:
        "../../scripts/profile_tables.py"


rule profile_figures:
    """The figures of those tables."""
    input:
        **tables("profile", "site_spectrum", "error_bases", "deletion_runs", "errors_a_read", "homopolymers"),
        **tables("profile", "coverage_gc", "evenness"),
        accounting=ACCOUNTING,
        positions=plan.per_library("libraries/{library}/positions.parquet")[0],
        lengths=plan.per_library("libraries/{library}/lengths.parquet"),
    output:
        **figure_files("profile"),
    log:
        log_file("profile_figures"),
    benchmark:
        timing_file("profile_figures")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(600),
        runtime=scaled(5),
    params:
        simulated=plan.config["simulated"],
        code=code_digest("profile_figures.py"),
    script:
        "../../scripts/profile_figures.py"
