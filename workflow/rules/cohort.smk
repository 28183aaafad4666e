rule coverage_qc:
    """Reads for each design and library, and coverage QC."""
    input:
        guard("coverage_qc"),
        designs=SERIES["designs"],
        accounting=ACCOUNTING,
        visits=SERIES["visits"],
        distances=SERIES["distances"],
        fragments=SERIES["fragments"],
    output:
        **outputs("coverage_qc"),
    log:
        log_file("coverage_qc"),
    benchmark:
        timing_file("coverage_qc")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(400, 60),
        runtime=scaled(5),
    params:
        settings=plan.settings(stages.CoverageSettings),
        code=code_digest("coverage_qc.py"),
    script:
        "../../scripts/coverage_qc.py"


rule split:
    """Halves A and B of the baseline reads."""
    input:
        guard("split"),
        alignments=BASELINE["alignments"],
    output:
        **outputs("split"),
    log:
        log_file("split"),
    benchmark:
        timing_file("split")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(400, 50),
        runtime=scaled(5, 0.02),
    params:
        settings=plan.settings(stages.SeedSettings),
        code=code_digest("split.py"),
    script:
        "../../scripts/split.py"


rule spectrum:
    """The 320 mediators, from half A."""
    input:
        guard("spectrum"),
        designs=SERIES["designs"],
        coverage=SERIES["coverage"],
        split=rules.split.output[0],
        errors=BASELINE["errors"],
        unknown=BASELINE["unknown"],
    output:
        **outputs("spectrum"),
    log:
        log_file("spectrum"),
    benchmark:
        timing_file("spectrum")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(500, 25),
        runtime=scaled(5, 0.02),
    params:
        settings=plan.settings(stages.SpectrumSettings),
        code=code_digest("spectrum.py"),
    script:
        "../../scripts/spectrum.py"


rule outcome:
    """Baseline failure from half B, and survival over the follow-ups."""
    input:
        guard("outcome"),
        **SERIES,
        split=rules.split.output[0],
    output:
        **outputs("outcome"),
    log:
        log_file("outcome"),
    benchmark:
        timing_file("outcome")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(400, 50),
        runtime=scaled(5, 0.02),
    params:
        settings=plan.settings(stages.OutcomeSettings),
        code=code_digest("outcome.py"),
    script:
        "../../scripts/outcome.py"


checkpoint thresholds:
    """The grid of tau and phi, which decides the fits that follow."""
    input:
        guard("thresholds"),
        **SERIES,
        split=rules.split.output[0],
    output:
        **outputs("thresholds"),
    log:
        log_file("thresholds"),
    benchmark:
        timing_file("thresholds")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(400, 50),
        runtime=scaled(5, 0.02),
    params:
        chosen=plan.settings(stages.OutcomeSettings),
        grid=plan.settings(stages.GridSettings),
        needs_fit=plan.needs_fit,
        code=code_digest("thresholds.py"),
    script:
        "../../scripts/thresholds.py"


rule describe:
    """The covariate summary and Kaplan-Meier curves."""
    input:
        guard("describe"),
        **tables("predictors", "outcome"),
        enough_events=ancient(table("thresholds")),
    output:
        **outputs("describe"),
    log:
        log_file("describe"),
    benchmark:
        timing_file("describe")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(400, 30),
        runtime=scaled(5),
    params:
        code=code_digest("describe.py"),
    script:
        "../../scripts/describe.py"
