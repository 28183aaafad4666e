rule storage:
    """Error rates and the share of reads over time."""
    input:
        **LIBRARIES,
        **tables("cohort", "predictors", "outcome"),
        designs=SERIES["designs"],
        accounting=SERIES["accounting"],
        fragments=plan.per_library("fragments/{library}.parquet"),
        enough_events=ancient(out("cohort/thresholds.parquet")),
    output:
        **results("checks", "storage", "storage_rates", "loss"),
    log:
        log_file("storage"),
    benchmark:
        timing_file("storage")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(900, 500 + 100 * len(plan.libraries), of="designs"),
        runtime=scaled(10, 0.05),
    params:
        code=code_digest("storage.py"),
    script:
        "../../scripts/storage.py"
