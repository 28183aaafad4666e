rule recovery:
    """Whether each file can be read from each library, and at what depth."""
    input:
        guard("recovery"),
        **tables("designs", "accounting"),
        found=[DEPTHS] if plan.counted else [*of_libraries("consensus"), *of_libraries("thinned")],
    output:
        **outputs("recovery"),
    log:
        log_file("recovery"),
    benchmark:
        timing_file("recovery")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(600, 30),
        runtime=scaled(5, 0.02),
    params:
        folder=output_folder,
        settings=plan.settings(stages.RecoverySettings),
        code=code_digest("recovery.py"),
    script:
        "../../scripts/recovery.py"
