rule profile_tables:
    """The spectrum, errors by base and length, coverage, and each design's rates, for every library."""
    input:
        **LIBRARIES,
        designs=SERIES["designs"],
        accounting=SERIES["accounting"],
    output:
        **tables("profile", "site_spectrum", "error_bases", "deletion_runs", "errors_a_read", "homopolymers"),
        **tables("profile", "coverage_gc", "evenness"),
        oligos=out("oligos.parquet"),
        exports=[out("oligos.tsv"), out("profile/evenness.tsv")],
        multiqc=out("damagepath_mqc.json"),
    resources:
        mem_mb=scaled(900, 600, of="designs"),
        runtime=scaled(10, 0.05),
    params:
        names=plan.sample_names(),
    script:
        "../../scripts/profile_tables.py"


rule profile_figures:
    """The figures of those tables."""
    input:
        **tables("profile", "site_spectrum", "error_bases", "deletion_runs", "errors_a_read", "homopolymers"),
        **tables("profile", "coverage_gc"),
        accounting=SERIES["accounting"],
        lengths=plan.per_library("libraries/{library}/lengths.parquet"),
    output:
        **figure_files("profile"),
    resources:
        mem_mb=scaled(600),
        runtime=scaled(5),
    params:
        simulated=plan.config["simulated"],
    script:
        "../../scripts/profile_figures.py"
