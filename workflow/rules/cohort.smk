rule predictors:
    """The exposure and covariates. It runs early, so that a wrong name stops the run early."""
    input:
        designs=SERIES["designs"],
    output:
        out("cohort/predictors.parquet"),
    log:
        out("logs/predictors.log"),
    benchmark:
        out("benchmarks/predictors.tsv")
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(400, 30),
        runtime=scaled(5),
    params:
        settings=plan.settings("mediation.exposure", "mediation.covariates"),
        code=code_digest("predictors.py"),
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
    log:
        out("logs/coverage_qc.log"),
    benchmark:
        out("benchmarks/coverage_qc.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(400, 60),
        runtime=scaled(5),
    params:
        settings=plan.settings("cohort.min_baseline_reads", "cohort.min_followup_reads"),
        code=code_digest("coverage_qc.py"),
    script:
        "../../scripts/coverage_qc.py"


rule split:
    """Halves A and B of the baseline reads."""
    input:
        alignments=out(f"alignments/{plan.baseline}.parquet"),
    output:
        out("cohort/split.parquet"),
    log:
        out("logs/split.log"),
    benchmark:
        out("benchmarks/split.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(400, 50),
        runtime=scaled(5, 0.02),
    params:
        settings=plan.settings("seed"),
        code=code_digest("split.py"),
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
    log:
        out("logs/spectrum.log"),
    benchmark:
        out("benchmarks/spectrum.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(500, 25),
        runtime=scaled(5, 0.02),
    params:
        settings=plan.settings("cohort.indels"),
        code=code_digest("spectrum.py"),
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
    log:
        out("logs/outcome.log"),
    benchmark:
        out("benchmarks/outcome.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(400, 50),
        runtime=scaled(5, 0.02),
    params:
        settings=plan.settings("cohort.tau", "cohort.phi"),
        code=code_digest("outcome.py"),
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
    log:
        out("logs/thresholds.log"),
    benchmark:
        out("benchmarks/thresholds.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(400, 50),
        runtime=scaled(5, 0.02),
    params:
        chosen=plan.settings("cohort.tau", "cohort.phi"),
        grid=plan.config["thresholds"],
        code=code_digest("thresholds.py"),
    script:
        "../../scripts/thresholds.py"


rule describe:
    """The covariate summary and Kaplan-Meier curves."""
    input:
        **tables("cohort", "predictors", "outcome"),
        enough_events=ancient(out("cohort/thresholds.parquet")),
    output:
        **tables("cohort", "covariates", "survival"),
    log:
        out("logs/describe.log"),
    benchmark:
        out("benchmarks/describe.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(400, 30),
        runtime=scaled(5),
    params:
        code=code_digest("describe.py"),
    script:
        "../../scripts/describe.py"
