rule fit:
    """The mediation model at the chosen thresholds."""
    input:
        **tables("cohort", "predictors", "spectrum", "outcome"),
        accounting=SERIES["accounting"],
        enough_events=ancient(out("cohort/thresholds.parquet")),
    output:
        **tables("mediation", "pathways", "summary", "adjustment", "diagnostics"),
        exports=expand(out("mediation/{name}.tsv"), name=["pathways", "summary", "diagnostics"]),
    resources:
        mem_mb=scaled(900, 100),
        runtime=scaled(10, 0.5),
    params:
        settings=plan.settings(stages.FitSettings),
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
    resources:
        mem_mb=scaled(1000, 50),
        runtime=scaled(10, 0.2),
    params:
        settings=lambda wildcards: asdict(plan.variant(wildcards.variant)),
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
    resources:
        mem_mb=scaled(400),
        runtime=scaled(5),
    script:
        "../../scripts/working_points.py"
