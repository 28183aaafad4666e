rule effects:
    """The total, direct and mediated effect, corrected for the noise of the reads."""
    input:
        **SERIES,
        **LIBRARIES,
        **tables("cohort", "predictors", "spectrum", "outcome", "split"),
        enough_events=ancient(out("cohort/thresholds.parquet")),
    output:
        **results("checks", "effects", "reliability"),
    log:
        log_file("effects"),
    benchmark:
        timing_file("effects")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(900, 40),
        runtime=scaled(10, 0.05),
    params:
        settings=plan.settings(stages.OutcomeSettings),
        names=list(plan.libraries),
        code=code_digest("effects.py"),
    script:
        "../../scripts/effects.py"


rule condition_effects:
    """The same effects in every condition."""
    input:
        **SERIES,
        **LIBRARIES,
        **tables("cohort", "predictors"),
        accounting=ACCOUNTING,
    output:
        out("storage/effects.parquet"),
        out("storage/effects.tsv"),
    log:
        log_file("condition_effects"),
    benchmark:
        timing_file("condition_effects")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(900, 40),
        runtime=scaled(10, 0.1),
    params:
        settings=plan.settings(stages.CohortSettings),
        names=list(plan.libraries),
        code=code_digest("condition_effects.py"),
    script:
        "../../scripts/condition_effects.py"


rule site_rates:
    """The error rate at each site of half A, by context, position and exposure."""
    input:
        **BASELINE,
        **tables("cohort", "predictors", "spectrum", "outcome", "coverage", "split"),
        designs=SERIES["designs"],
        enough_events=ancient(out("cohort/thresholds.parquet")),
    output:
        **results("checks", "shared_rates", "context_rates"),
        expected=out("checks/expected.parquet"),
    log:
        log_file("site_rates"),
    benchmark:
        timing_file("site_rates")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(800, 600, of="designs"),
        runtime=scaled(10, 0.05),
    params:
        settings=plan.settings(stages.LevelSettings),
        code=code_digest("site_rates.py"),
    script:
        "../../scripts/site_rates.py"
