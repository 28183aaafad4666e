rule visits:
    """The series that the paper's analysis runs on."""
    input:
        guard("visits"),
        accounting=ACCOUNTING,
    output:
        **outputs("visits"),
    log:
        log_file("visits"),
    benchmark:
        timing_file("visits")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(400),
        runtime=scaled(5),
    params:
        settings=plan.settings(stages.ConditionSettings),
        code=code_digest("visits.py"),
    script:
        "../../scripts/visits.py"


rule pool_baseline:
    """The replicates of that series' baseline, as one library."""
    input:
        guard("pool_baseline"),
        **{name: [table(name).format(library=library) for library in plan.baselines] for name in LIBRARIES},
        visits=SERIES["visits"],
    output:
        **outputs("pool_baseline"),
    log:
        log_file("pool_baseline"),
    benchmark:
        timing_file("pool_baseline")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(600),
        runtime=scaled(5, 0.02),
    params:
        code=code_digest("pool_baseline.py"),
    script:
        "../../scripts/pool_baseline.py"
