rule predictors:
    """The exposure and covariates. It runs early, so that a wrong name stops the run early."""
    input:
        designs=SERIES["designs"],
    output:
        out("cohort/predictors.parquet"),
    priority: 1
    resources:
        mem_mb=scaled(400, 30),
        runtime=scaled(5),
    params:
        settings=plan.settings(stages.PredictorSettings),
    script:
        "../../scripts/predictors.py"


rule coverage_qc:
    """Reads for each design and library, and coverage QC."""
    input:
        designs=SERIES["designs"],
        accounting=SERIES["accounting"],
        distances=SERIES["distances"],
        fragments=SERIES["fragments"],
    output:
        SERIES["coverage"],
    resources:
        mem_mb=scaled(400, 60),
        runtime=scaled(5),
    params:
        settings=plan.settings(stages.CoverageSettings),
    script:
        "../../scripts/coverage_qc.py"


rule split:
    """Halves A and B of the baseline reads."""
    input:
        alignments=out(f"alignments/{plan.baseline}.parquet"),
    output:
        out("cohort/split.parquet"),
    resources:
        mem_mb=scaled(400, 50),
        runtime=scaled(5, 0.02),
    params:
        settings=plan.settings(stages.SeedSettings),
    script:
        "../../scripts/split.py"


rule spectrum:
    """The 320 mediators, from half A."""
    input:
        designs=SERIES["designs"],
        coverage=SERIES["coverage"],
        split=rules.split.output[0],
        errors=out(f"errors/{plan.baseline}.parquet"),
        unknown=out(f"unknown/{plan.baseline}.parquet"),
    output:
        out("cohort/spectrum.parquet"),
    resources:
        mem_mb=scaled(500, 25),
        runtime=scaled(5, 0.02),
    params:
        settings=plan.settings(stages.SpectrumSettings),
    script:
        "../../scripts/spectrum.py"


rule outcome:
    """Baseline failure from half B, and survival over the follow-ups."""
    input:
        **SERIES,
        split=rules.split.output[0],
    output:
        out("cohort/outcome.parquet"),
        out("cohort/outcome.tsv"),
    resources:
        mem_mb=scaled(400, 50),
        runtime=scaled(5, 0.02),
    params:
        settings=plan.settings(stages.OutcomeSettings),
    script:
        "../../scripts/outcome.py"


checkpoint thresholds:
    """The grid of tau and phi, which decides the fits that follow."""
    input:
        **SERIES,
        split=rules.split.output[0],
    output:
        out("cohort/thresholds.parquet"),
        out("cohort/thresholds.tsv"),
    resources:
        mem_mb=scaled(400, 50),
        runtime=scaled(5, 0.02),
    params:
        chosen=plan.settings(stages.OutcomeSettings),
        grid=plan.settings(stages.GridSettings),
    script:
        "../../scripts/thresholds.py"


rule describe:
    """The covariate summary and Kaplan-Meier curves."""
    input:
        **tables("cohort", "predictors", "outcome"),
        enough_events=ancient(out("cohort/thresholds.parquet")),
    output:
        **tables("cohort", "covariates", "survival"),
    resources:
        mem_mb=scaled(400, 30),
        runtime=scaled(5),
    script:
        "../../scripts/describe.py"
