rule simulation_batch:
    """Some replicates of one setting, fitted by one method."""
    input:
        guard("simulation_batch"),
    output:
        **outputs("simulation_batch"),
    log:
        log_file("simulation_batch"),
    benchmark:
        timing_file("simulation_batch")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(1000),
        runtime=scaled(10 + plan.config["simulation"]["batch"]),
    params:
        seed=plan.config["simulation"]["seed"],
        generator=plan.config["simulation"]["generator"],
        code=code_digest("simulation_batch.py"),
    script:
        "../../scripts/simulation_batch.py"


rule simulation_results:
    """Every measure with its Monte Carlo error and the published value, as a table, a figure and the paper's tables."""
    input:
        guard("simulation_results"),
        fits=simulation_batches("simulation_fits"),
        effects=simulation_batches("simulation_effects"),
    output:
        **outputs("simulation_results"),
    log:
        log_file("simulation_results"),
    benchmark:
        timing_file("simulation_results")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(800),
        runtime=scaled(5),
    params:
        folder=output_folder,
        settings=plan.settings(stages.StudySettings),
        code=code_digest("simulation_results.py"),
    script:
        "../../scripts/simulation_results.py"


rule simulation:
    """The paper's simulation study."""
    input:
        rules.simulation_results.output,
        BEGUN,
    localrule: True
