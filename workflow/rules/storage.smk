rule storage:
    """What storage changed in each condition, and the conditions side by side."""
    input:
        guard("storage"),
        **LIBRARIES,
        **tables("predictors", "recovery_libraries"),
        designs=SERIES["designs"],
        accounting=ACCOUNTING,
        depths=DEPTHS,
        fragments=of_libraries("fragments"),
    output:
        **outputs("storage"),
    log:
        log_file("storage"),
    benchmark:
        timing_file("storage")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(900, 500 + 100 * max(len(each.libraries) for each in plan.conditions), of="designs"),
        runtime=scaled(10, 0.05),
    params:
        folder=output_folder,
        code=code_digest("storage.py"),
    script:
        "../../scripts/storage.py"


rule lost_designs:
    """Whether sequence predicts which designs each condition lost, and by which motifs."""
    input:
        guard("lost_designs"),
        designs=SERIES["designs"],
        accounting=ACCOUNTING,
        depths=DEPTHS,
    output:
        **outputs("lost_designs"),
    log:
        log_file("lost_designs"),
    benchmark:
        timing_file("lost_designs")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(1500, 100, of="depths"),
        runtime=scaled(10 + 2 * len(plan.conditions)),
    params:
        code=code_digest("lost_designs.py"),
    script:
        "../../scripts/lost_designs.py"


rule decay:
    """How much DNA each condition keeps, and how long the file stays readable."""
    input:
        guard("decay"),
        **tables("shares", "course", "conditions"),
        amounts=plan.config["amounts"] or [],
        forecast=[] if plan.counted else list(tables("forecast", "margins").values()),
    output:
        **outputs("decay"),
    log:
        log_file("decay"),
    benchmark:
        timing_file("decay")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(1000),
        runtime=scaled(5),
    params:
        folder=output_folder,
        settings=plan.settings(stages.DecaySettings),
        stamps=plan.stamps(plan.config["amounts"]),
        code=code_digest("decay.py"),
    script:
        "../../scripts/decay.py"
