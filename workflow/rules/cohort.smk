rule coverage_qc:
    """The series that the paper's analysis runs on, the reads of each design and library, and coverage QC."""
    input:
        guard("coverage_qc"),
        **tables("designs", "accounting"),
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
        folder=output_folder,
        settings=plan.settings(stages.VisitSettings),
        corrects=plan.config["recovery"]["corrects"] if plan.fails_by_loss else None,
        code=code_digest("coverage_qc.py"),
    script:
        "../../scripts/coverage_qc.py"


rule split:
    """Halves A and B of the baseline reads, with its replicates as one library."""
    input:
        guard("split"),
        **{kind: [table(kind).format(library=name) for name in plan.baselines] for kind in LIBRARIES},
        visits=table("visits"),
    output:
        **outputs("split"),
    log:
        log_file("split"),
    benchmark:
        timing_file("split")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(600, 50),
        runtime=scaled(5, 0.02),
    params:
        folder=output_folder,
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
        folder=output_folder,
        settings=plan.settings(stages.SpectrumSettings),
        code=code_digest("spectrum.py"),
    script:
        "../../scripts/spectrum.py"


rule outcome:
    """Baseline failure from half B, survival over the follow-ups, and the summary of the covariates."""
    input:
        guard("outcome"),
        **SERIES,
        split=rules.split.output[0],
        predictors=table("predictors"),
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
        folder=output_folder,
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
        folder=output_folder,
        chosen=plan.settings(stages.OutcomeSettings),
        grid=plan.settings(stages.GridSettings),
        needs_fit=plan.needs_fit,
        code=code_digest("thresholds.py"),
    script:
        "../../scripts/thresholds.py"


rule agreement:
    """The paper's failures, held against the designs that cannot be reconstructed."""
    input:
        guard("agreement"),
        **tables("outcome", "visits", "recovery_designs"),
    output:
        **outputs("agreement"),
    log:
        log_file("agreement"),
    benchmark:
        timing_file("agreement")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(400, 30),
        runtime=scaled(5),
    params:
        folder=output_folder,
        code=code_digest("agreement.py"),
    script:
        "../../scripts/agreement.py"
