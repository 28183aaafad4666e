rule fit:
    """The mediation model at the chosen thresholds."""
    input:
        guard("fit"),
        **tables("predictors", "spectrum", "outcome"),
        accounting=ACCOUNTING,
        enough_events=ancient(table("thresholds")),
    output:
        **outputs("fit"),
    log:
        log_file("fit"),
    benchmark:
        timing_file("fit")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(900, 100),
        runtime=scaled(10, 0.5),
    params:
        folder=output_folder,
        settings=plan.settings(stages.FitSettings),
        code=code_digest("fit.py"),
    script:
        "../../scripts/fit.py"


rule fit_variant:
    """The model again, with other thresholds, another split, or one other choice."""
    input:
        guard("fit_variant"),
        **SERIES,
        **BASELINE,
        predictors=rules.predictors.output[0],
        enough_events=ancient(table("thresholds")),
    output:
        **outputs("fit_variant"),
    log:
        log_file("fit_variant"),
    benchmark:
        timing_file("fit_variant")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(1000, 50),
        runtime=scaled(10, 0.2),
    params:
        folder=output_folder,
        settings=lambda wildcards: asdict(plan.variant(wildcards.variant)),
        code=code_digest("fit_variant.py"),
    script:
        "../../scripts/fit_variant.py"


rule working_points:
    """The fits at all admissible thresholds, side by side; and for the paper's own data, its figures beside ours."""
    input:
        guard("working_points"),
        thresholds=table("thresholds"),
        summaries=threshold_fits("summary", with_chosen=True),
        outcome=table("outcome"),
    output:
        **outputs("working_points"),
    log:
        log_file("working_points"),
    benchmark:
        timing_file("working_points")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(400, 30),
        runtime=scaled(5),
    params:
        folder=output_folder,
        study=plan.mode(fitted=True).study,
        code=code_digest("working_points.py"),
    script:
        "../../scripts/working_points.py"
