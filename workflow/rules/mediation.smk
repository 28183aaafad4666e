rule fit:
    """The mediation model at the chosen thresholds."""
    input:
        **tables("cohort", "predictors", "spectrum", "outcome"),
        accounting=ACCOUNTING,
        enough_events=ancient(out("cohort/thresholds.parquet")),
    output:
        **tables("mediation", "pathways", "summary", "adjustment", "diagnostics"),
        exports=expand(out("mediation/{name}.tsv"), name=["pathways", "summary", "diagnostics"]),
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
        settings=plan.settings(stages.FitSettings),
        code=code_digest("fit.py"),
    script:
        "../../scripts/fit.py"


rule fit_variant:
    """The model again, with other thresholds, another split, or one other choice."""
    input:
        **SERIES,
        **BASELINE,
        predictors=rules.predictors.output[0],
        enough_events=ancient(out("cohort/thresholds.parquet")),
    output:
        **tables("mediation/variants/{variant}", "pathways", "summary"),
    log:
        log_file("fit_variant/{variant}"),
    benchmark:
        timing_file("fit_variant/{variant}")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(1000, 50),
        runtime=scaled(10, 0.2),
    params:
        settings=lambda wildcards: asdict(plan.variant(wildcards.variant)),
        code=code_digest("fit_variant.py"),
    script:
        "../../scripts/fit_variant.py"


rule working_points:
    """The fits at all admissible thresholds, side by side."""
    input:
        thresholds=out("cohort/thresholds.parquet"),
        summaries=threshold_fits("summary", with_chosen=True),
    output:
        out("mediation/working_points.parquet"),
        out("mediation/working_points.tsv"),
    log:
        log_file("working_points"),
    benchmark:
        timing_file("working_points")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(400),
        runtime=scaled(5),
    params:
        code=code_digest("working_points.py"),
    script:
        "../../scripts/working_points.py"
