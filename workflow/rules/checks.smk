rule composition:
    """Each effect, split into the number of sites and their error rate."""
    input:
        **tables("cohort", "predictors", "spectrum", "outcome"),
        **tables("checks", "shared_rates", "context_rates", "expected"),
        pathways=rules.fit.output.pathways,
    output:
        out("checks/composition.parquet"),
        out("checks/composition.tsv"),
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
        **SERIES,
        split=rules.split.output[0],
        enough_events=ancient(out("cohort/thresholds.parquet")),
    output:
        out("checks/noise.parquet"),
        out("checks/noise.tsv"),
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
        pathways=rules.fit.output.pathways,
        repeats=expand(
            out("mediation/variants/repeat-{k}/pathways.parquet"),
            k=range(1, plan.config["checks"]["repeats"] + 1),
        ),
    output:
        out("checks/stability.parquet"),
        out("checks/stability.tsv"),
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
        **tables("cohort", "predictors", "spectrum", "outcome"),
        **tables("mediation", "pathways", "summary", "adjustment", "diagnostics"),
        by_ties=(
            [out("mediation/variants/other-ties/pathways.parquet")]
            if plan.config["mediation"]["method"] == "deep"
            else []
        ),
        by_indels=[out("mediation/variants/other-indels/pathways.parquet")],
        by_thresholds=threshold_fits("pathways", with_chosen=False),
    output:
        out("checks/sensitivity.parquet"),
        out("checks/sensitivity.tsv"),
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
        **tables("cohort", "predictors", "outcome"),
        enough_events=ancient(out("cohort/thresholds.parquet")),
    output:
        out("checks/selection.parquet"),
        out("checks/selection.tsv"),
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
        **tables("checks", "composition", "stability", "sensitivity"),
        pathways=rules.fit.output.pathways,
    output:
        out("checks/verdicts.parquet"),
        out("checks/verdicts.tsv"),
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
