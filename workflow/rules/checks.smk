rule effects:
    """The corrected effects, the error rate at each site, and the failures that noise and selection bring."""
    input:
        guard("effects"),
        **SERIES,
        **LIBRARIES,
        **tables("predictors", "spectrum", "outcome", "split"),
        enough_events=ancient(table("thresholds")),
        baseline=list(BASELINE.values()),
    output:
        **outputs("effects"),
    log:
        log_file("effects"),
    benchmark:
        timing_file("effects")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(1200, 600, of="designs"),
        runtime=scaled(10, 0.05),
    params:
        folder=output_folder,
        settings=plan.settings(stages.EffectSettings),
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
        folder=output_folder,
        settings=plan.settings(stages.CohortSettings),
        code=code_digest("condition_effects.py"),
    script:
        "../../scripts/condition_effects.py"


rule checks:
    """Each pathway split into sites and rate, tried under other splits and analyses, and given a verdict."""
    input:
        guard("checks"),
        **tables("predictors", "spectrum", "outcome"),
        **tables("pathways", "summary", "adjustment", "diagnostics"),
        by_ties=plan.fits(plan.check_variants()["ties"], "pathways"),
        by_indels=plan.fits(plan.check_variants()["indels"], "pathways"),
        by_thresholds=threshold_fits("pathways", with_chosen=False),
        repeats=plan.fits(plan.check_variants()["repeats"], "pathways"),
        sites=list(tables("shared_rates", "context_rates", "expected").values()),
    output:
        **outputs("checks"),
    log:
        log_file("checks"),
    benchmark:
        timing_file("checks")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(900, 60),
        runtime=scaled(15, 0.3),
    params:
        folder=output_folder,
        settings=plan.settings(stages.CheckSettings),
        code=code_digest("checks.py"),
    script:
        "../../scripts/checks.py"
