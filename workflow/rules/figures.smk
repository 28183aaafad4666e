rule pathway_figures:
    """The figures of the paper's analysis and its checks."""
    input:
        guard("pathway_figures"),
        tables=[table(kind) for kind in FULLEST.tables() if kind not in NOT_DRAWN],
        cohort=[table(kind) for kind in ("outcome", "coverage", "split", "thresholds", "working_points")],
    output:
        **figure_files("pathway_figures", FULLEST.model_groups()),
    log:
        log_file("pathway_figures"),
    benchmark:
        timing_file("pathway_figures")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(600, 60),
        runtime=scaled(5),
    params:
        folder=output_folder,
        groups=FULLEST.model_groups(),
        simulated=plan.config["simulated"],
        code=code_digest("pathway_figures.py"),
    script:
        "../../scripts/pathway_figures.py"
