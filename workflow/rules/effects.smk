rule effects:
    """The total, direct and mediated effect, corrected for the noise of the reads."""
    input:
        guard("effects"),
        **SERIES,
        **LIBRARIES,
        **tables("predictors", "spectrum", "outcome", "split"),
        enough_events=ancient(table("thresholds")),
    output:
        **outputs("effects"),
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
        guard("condition_effects"),
        **SERIES,
        **LIBRARIES,
        **tables("predictors"),
        accounting=ACCOUNTING,
    output:
        **outputs("condition_effects"),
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
        guard("site_rates"),
        **BASELINE,
        **tables("predictors", "spectrum", "outcome", "coverage", "split"),
        designs=SERIES["designs"],
        enough_events=ancient(table("thresholds")),
    output:
        **outputs("site_rates"),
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
