rule import_counts:
    """A table of read counts, in place of the reads."""
    input:
        guard("import_counts"),
        counts=plan.config["counts"],
        designs=SERIES["designs"],
    output:
        **outputs("import_counts"),
    log:
        log_file("import_counts"),
    benchmark:
        timing_file("import_counts")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(700, 300),
        runtime=scaled(5),
    params:
        libraries=list(map(asdict, plan.library_rows())),
        stamps=plan.stamps(plan.config["counts"]),
        code=code_digest("import_counts.py"),
    script:
        "../../scripts/import_counts.py"


rule count_figures:
    """The figures of coverage."""
    input:
        guard("count_figures"),
        **tables("coverage_gc", "evenness"),
        accounting=ACCOUNTING,
        depths=DEPTHS,
    output:
        **figure_files("count_figures", "counts"),
    log:
        log_file("count_figures"),
    benchmark:
        timing_file("count_figures")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(600, 100),
        runtime=scaled(5),
    params:
        simulated=plan.config["simulated"],
        code=code_digest("count_figures.py"),
    script:
        "../../scripts/count_figures.py"
