rule fit:
    """The mediation model at the chosen thresholds."""
    input:
        **tables("cohort", "predictors", "spectrum", "outcome"),
        accounting=SERIES["accounting"],
        enough_events=ancient(out("cohort/thresholds.parquet")),
    output:
        **tables("mediation", "pathways", "summary", "adjustment"),
        exports=[out("mediation/pathways.tsv"), out("mediation/summary.tsv")],
    log:
        out("logs/fit.log"),
    benchmark:
        out("benchmarks/fit.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(900, 100),
        runtime=scaled(10, 0.5),
    params:
        settings=plan.model() | plan.settings("simulated"),
        code=code_digest("fit.py"),
    script:
        "../../scripts/fit.py"


rule fit_variant:
    """The model again, with other thresholds, another split, or one other choice."""
    input:
        **SERIES,
        predictors=rules.predictors.output[0],
        alignments=out(f"alignments/{plan.baseline}.parquet"),
        errors=out(f"errors/{plan.baseline}.parquet"),
        unknown=out(f"unknown/{plan.baseline}.parquet"),
        enough_events=ancient(out("cohort/thresholds.parquet")),
    output:
        **tables("mediation/variants/{variant}", "pathways", "summary"),
    log:
        out("logs/fit_variant/{variant}.log"),
    benchmark:
        out("benchmarks/fit_variant/{variant}.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(1000, 50),
        runtime=scaled(10, 0.2),
    params:
        settings=lambda wildcards: plan.variant(wildcards.variant),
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
        out("logs/working_points.log"),
    benchmark:
        out("benchmarks/working_points.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(400),
        runtime=scaled(5),
    params:
        code=code_digest("working_points.py"),
    script:
        "../../scripts/working_points.py"
