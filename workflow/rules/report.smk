rule read_figures:
    """Read accounting, coverage and error rates."""
    input:
        accounting=SERIES["accounting"],
        coverage=SERIES["coverage"],
        positions=plan.per_library("libraries/{library}/positions.parquet"),
        qualities=plan.per_library("libraries/{library}/qualities.parquet"),
        fragments=plan.per_library("fragments/{library}.parquet"),
        designs=SERIES["designs"],
        layout=out("layout.parquet"),
    output:
        **figure_files("reads"),
    resources:
        mem_mb=scaled(500, 60),
        runtime=scaled(5),
    params:
        simulated=plan.config["simulated"],
    script:
        "../../scripts/read_figures.py"


rule cohort_figures:
    """The cohort flow, survival, thresholds and covariates."""
    input:
        **tables("cohort", "outcome", "coverage", "thresholds", "covariates", "survival"),
        **tables("mediation", "summary", "working_points"),
    output:
        **figure_files("cohort"),
    resources:
        mem_mb=scaled(500, 30),
        runtime=scaled(5),
    script:
        "../../scripts/cohort_figures.py"


rule pathway_figures:
    """The pathway diagram and the coefficients."""
    input:
        pathways=rules.fit.output.pathways,
        summary=rules.fit.output.summary,
    output:
        **figure_files("pathways"),
    resources:
        mem_mb=scaled(600),
        runtime=scaled(5),
    script:
        "../../scripts/pathway_figures.py"


rule check_figures:
    """The corrected effects, the site model, storage, composition, noise and selection."""
    input:
        **tables("checks", "composition", "verdicts", "noise", "selection"),
        **tables("checks", "effects", "shared_rates", "context_rates", "storage_rates", "loss"),
        summary=rules.fit.output.summary,
    output:
        **figure_files("checks"),
    resources:
        mem_mb=scaled(600),
        runtime=scaled(5),
    script:
        "../../scripts/check_figures.py"


rule comparison:
    """The paper's figures beside this run's."""
    input:
        **tables("cohort", "outcome", "thresholds"),
        summary=rules.fit.output.summary,
    output:
        out("comparison.parquet"),
        out("comparison.tsv"),
    resources:
        mem_mb=scaled(400, 30),
        runtime=scaled(5),
    script:
        "../../scripts/comparison.py"


rule write_report:
    """The self-contained report, and the settings that made it."""
    input:
        **report_inputs(),
    output:
        page=report(out("report.html"), category="Report"),
        settings=out("effective-config.yaml"),
    resources:
        mem_mb=scaled(500, 30),
        runtime=scaled(5),
    params:
        config=plan.config,
    script:
        "../../scripts/write_report.py"
