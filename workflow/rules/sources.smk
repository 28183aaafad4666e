rule download_designs:
    """The design file, by its address and SHA-256."""
    output:
        out("sources/designs.fasta"),
    log:
        log_file("download_designs"),
    benchmark:
        timing_file("download_designs")
    localrule: True
    conda:
        SOFTWARE
    resources:
        downloads=1,
        mem_mb=scaled(300),
        runtime=scaled(30),
    params:
        sha256=plan.config["designs_sha256"],
        code=code_digest("download_designs.py"),
    script:
        "../../scripts/download_designs.py"


rule download_reads:
    """One mate of a run. Addresses are no parameter, since another mirror serves the same file."""
    output:
        out("sources/{accession}_{mate}.fastq.gz"),
    log:
        log_file("download_reads/{accession}/{mate}"),
    benchmark:
        timing_file("download_reads/{accession}/{mate}")
    localrule: True
    conda:
        SOFTWARE
    resources:
        downloads=1,
        mem_mb=scaled(300),
        runtime=scaled(240),
    params:
        expected_reads=lambda wildcards: plan.expected_reads(wildcards.accession),
        code=code_digest("download_reads.py"),
    script:
        "../../scripts/download_reads.py"


rule simulate_pool:
    """The demo's random designs."""
    output:
        out("simulated/designs.fasta"),
    log:
        log_file("simulate_pool"),
    benchmark:
        timing_file("simulate_pool")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(500),
        runtime=scaled(5),
    params:
        settings=plan.settings(stages.PoolSettings),
        code=code_digest("simulate_pool.py"),
    script:
        "../../scripts/simulate_pool.py"


rule simulate_library:
    """One library of the demo, and the truth of each read."""
    input:
        designs=SERIES["designs"],
    output:
        reads=out("simulated/{library}.fastq.gz"),
        truth=out("simulated/{library}.truth.parquet"),
    log:
        log_file("simulate_library/{library}"),
    benchmark:
        timing_file("simulate_library/{library}")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(700, 100),
        runtime=scaled(15),
    params:
        settings=plan.settings(stages.SimulatorSettings),
        code=code_digest("simulate_library.py"),
    script:
        "../../scripts/simulate_library.py"


rule list_planted:
    """The pathways that the demo should find."""
    output:
        out("simulated/planted.parquet"),
    log:
        log_file("list_planted"),
    benchmark:
        timing_file("list_planted")
    conda:
        SOFTWARE
    resources:
        mem_mb=scaled(500),
        runtime=scaled(5),
    params:
        settings=plan.settings(stages.SimulatorSettings),
        code=code_digest("list_planted.py"),
    script:
        "../../scripts/list_planted.py"
