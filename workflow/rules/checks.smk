rule composition:
    """Each effect, split into the number of sites and their error rate."""
    input:
        guard("composition"),
        **tables("predictors", "spectrum", "outcome"),
        **tables("shared_rates", "context_rates", "expected"),
        pathways=rules.fit.output.pathways,
    output:
        **outputs("composition"),
    log:
        log_file("composition"),
    benchmark:
        timing_file("composition")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(900, 60),
        runtime=scaled(10, 0.2),
    params:
        settings=plan.settings(stages.CheckSettings),
        code=code_digest("composition.py"),
    script:
        "../../scripts/composition.py"


rule noise:
    """The failures that resampling alone would bring."""
    input:
        guard("noise"),
        **SERIES,
        split=rules.split.output[0],
        enough_events=ancient(table("thresholds")),
    output:
        **outputs("noise"),
    log:
        log_file("noise"),
    benchmark:
        timing_file("noise")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(500, 50),
        runtime=scaled(5, 0.02),
    params:
        settings=plan.settings(stages.OutcomeSettings),
        code=code_digest("noise.py"),
    script:
        "../../scripts/noise.py"


rule stability:
    """How often each pathway returns under other splits."""
    input:
        guard("stability"),
        pathways=rules.fit.output.pathways,
        repeats=plan.fits(plan.check_variants()["repeats"], "pathways"),
    output:
        **outputs("stability"),
    log:
        log_file("stability"),
    benchmark:
        timing_file("stability")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(400),
        runtime=scaled(5),
    params:
        code=code_digest("stability.py"),
    script:
        "../../scripts/stability.py"


rule sensitivity:
    """The pathways under other ties, a discrete-time model, other indels and other thresholds."""
    input:
        guard("sensitivity"),
        **tables("predictors", "spectrum", "outcome"),
        **tables("pathways", "summary", "adjustment", "diagnostics"),
        by_ties=plan.fits(plan.check_variants()["ties"], "pathways"),
        by_indels=plan.fits(plan.check_variants()["indels"], "pathways"),
        by_thresholds=threshold_fits("pathways", with_chosen=False),
    output:
        **outputs("sensitivity"),
    log:
        log_file("sensitivity"),
    benchmark:
        timing_file("sensitivity")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(500, 60),
        runtime=scaled(5, 0.1),
    params:
        settings=plan.settings(stages.LevelSettings),
        code=code_digest("sensitivity.py"),
    script:
        "../../scripts/sensitivity.py"


rule selection:
    """The oligos lost before the analysis, against the exposure."""
    input:
        guard("selection"),
        **tables("predictors", "outcome"),
        enough_events=ancient(table("thresholds")),
    output:
        **outputs("selection"),
    log:
        log_file("selection"),
    benchmark:
        timing_file("selection")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(400, 30),
        runtime=scaled(5),
    params:
        code=code_digest("selection.py"),
    script:
        "../../scripts/selection.py"


rule verdicts:
    """A verdict for each significant pathway."""
    input:
        guard("verdicts"),
        **tables("composition", "stability", "sensitivity"),
        pathways=rules.fit.output.pathways,
    output:
        **outputs("verdicts"),
    log:
        log_file("verdicts"),
    benchmark:
        timing_file("verdicts")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(400),
        runtime=scaled(5),
    params:
        code=code_digest("verdicts.py"),
    script:
        "../../scripts/verdicts.py"
