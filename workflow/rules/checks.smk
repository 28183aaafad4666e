rule composition:
    """Each effect, split into the number of sites and their error rate."""
    input:
        **tables("cohort", "predictors", "spectrum", "outcome"),
        designs=SERIES["designs"],
        pathways=rules.fit.output.pathways,
    output:
        out("checks/composition.parquet"),
        out("checks/composition.tsv"),
    log:
        out("logs/composition.log"),
    benchmark:
        out("benchmarks/composition.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(900, 60),
        runtime=scaled(10, 0.2),
    params:
        settings=plan.settings("seed", "mediation.level", "mediation.device"),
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
        out("logs/noise.log"),
    benchmark:
        out("benchmarks/noise.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(500, 50),
        runtime=scaled(5, 0.02),
    params:
        settings=plan.settings("cohort.tau", "cohort.phi"),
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
        out("logs/stability.log"),
    benchmark:
        out("benchmarks/stability.tsv")
    conda:
        ENVIRONMENT
    threads: 1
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
        **tables("mediation", "pathways", "adjustment"),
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
        out("logs/sensitivity.log"),
    benchmark:
        out("benchmarks/sensitivity.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(500, 60),
        runtime=scaled(5, 0.1),
    params:
        settings=plan.settings("mediation.level"),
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
        out("logs/selection.log"),
    benchmark:
        out("benchmarks/selection.tsv")
    conda:
        ENVIRONMENT
    threads: 1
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
        out("logs/verdicts.log"),
    benchmark:
        out("benchmarks/verdicts.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(400),
        runtime=scaled(5),
    params:
        code=code_digest("verdicts.py"),
    script:
        "../../scripts/verdicts.py"
