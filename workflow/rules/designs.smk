rule designs:
    """The checked designs and their sequence features."""
    input:
        guard("designs"),
        source=plan.design_source(),
    output:
        **outputs("designs"),
    log:
        log_file("designs"),
    benchmark:
        timing_file("designs")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(400, 50),
        runtime=scaled(5, 0.05),
    params:
        settings=plan.settings(stages.DesignSettings),
        stamps=plan.stamps(plan.design_source()),
        code=code_digest("designs.py"),
    script:
        "../../scripts/designs.py"


rule predictors:
    """The exposure and covariates. It runs early, so that a wrong name stops the run early."""
    input:
        guard("predictors"),
        designs=SERIES["designs"],
    output:
        **outputs("predictors"),
    log:
        log_file("predictors"),
    benchmark:
        timing_file("predictors")
    priority: 1
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(400, 30),
        runtime=scaled(5),
    params:
        settings=plan.settings(stages.PredictorSettings),
        code=code_digest("predictors.py"),
    script:
        "../../scripts/predictors.py"
