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
        folder=output_folder,
        libraries=list(map(asdict, plan.library_rows())),
        stamps=plan.stamps(plan.config["counts"]),
        code=code_digest("import_counts.py"),
    script:
        "../../scripts/import_counts.py"
