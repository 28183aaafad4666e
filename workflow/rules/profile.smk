rule profile_tables:
    """The spectrum, errors by base and length, coverage, and each design's rates, for every library."""
    input:
        guard("profile_tables"),
        **LIBRARIES,
        designs=SERIES["designs"],
        accounting=ACCOUNTING,
    output:
        **outputs("profile_tables"),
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
        guard("profile_figures"),
        **tables("site_spectrum", "error_bases", "deletion_runs", "errors_a_read", "homopolymers"),
        **tables("coverage_gc", "evenness"),
        accounting=ACCOUNTING,
        positions=of_libraries("positions")[0],
        lengths=of_libraries("lengths"),
    output:
        **figure_files("profile_figures", "profile"),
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
