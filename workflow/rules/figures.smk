rule read_figures:
    """Read accounting, coverage and error rates."""
    input:
        guard("read_figures"),
        accounting=ACCOUNTING,
        coverage=SERIES["coverage"],
        positions=of_libraries("positions"),
        qualities=of_libraries("qualities"),
        fragments=of_libraries("fragments"),
        designs=SERIES["designs"],
        layout=table("layout"),
    output:
        **figure_files("read_figures", "reads"),
    log:
        log_file("read_figures"),
    benchmark:
        timing_file("read_figures")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(500, 60),
        runtime=scaled(5),
    params:
        simulated=plan.config["simulated"],
        code=code_digest("read_figures.py"),
    script:
        "../../scripts/read_figures.py"


rule cohort_figures:
    """The cohort flow, survival, thresholds and covariates."""
    input:
        guard("cohort_figures"),
        **tables("outcome", "coverage", "thresholds", "covariates", "survival"),
        **tables("visits", "split", "predictors"),
        **tables("summary", "working_points"),
    output:
        **figure_files("cohort_figures", "cohort"),
    log:
        log_file("cohort_figures"),
    benchmark:
        timing_file("cohort_figures")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(500, 30),
        runtime=scaled(5),
    params:
        code=code_digest("cohort_figures.py"),
    script:
        "../../scripts/cohort_figures.py"


rule pathway_figures:
    """The pathway diagram and the coefficients."""
    input:
        guard("pathway_figures"),
        pathways=rules.fit.output.pathways,
        summary=rules.fit.output.summary,
    output:
        **figure_files("pathway_figures", "pathways"),
    log:
        log_file("pathway_figures"),
    benchmark:
        timing_file("pathway_figures")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(600),
        runtime=scaled(5),
    params:
        code=code_digest("pathway_figures.py"),
    script:
        "../../scripts/pathway_figures.py"


rule check_figures:
    """The corrected effects, the site model, storage, composition, noise and selection."""
    input:
        guard("check_figures"),
        **tables("composition", "verdicts", "noise", "selection"),
        **tables("effects", "shared_rates", "context_rates", "storage_rates", "loss"),
        visits=SERIES["visits"],
        summary=rules.fit.output.summary,
    output:
        **figure_files("check_figures", "checks"),
    log:
        log_file("check_figures"),
    benchmark:
        timing_file("check_figures")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(600),
        runtime=scaled(5),
    params:
        code=code_digest("check_figures.py"),
    script:
        "../../scripts/check_figures.py"


rule comparison:
    """The paper's figures beside this run's."""
    input:
        guard("comparison"),
        **tables("outcome", "thresholds"),
        summary=rules.fit.output.summary,
    output:
        **outputs("comparison"),
    log:
        log_file("comparison"),
    benchmark:
        timing_file("comparison")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(400, 30),
        runtime=scaled(5),
    params:
        code=code_digest("comparison.py"),
    script:
        "../../scripts/comparison.py"
