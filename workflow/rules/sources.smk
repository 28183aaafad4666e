rule download_designs:
    """The design file, by its address and SHA-256."""
    output:
        out("sources/designs.fasta"),
    log:
        out("logs/download_designs.log"),
    benchmark:
        out("benchmarks/download_designs.tsv")
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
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
        out("logs/download_reads/{accession}_{mate}.log"),
    benchmark:
        out("benchmarks/download_reads/{accession}_{mate}.tsv")
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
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
        out("logs/simulate_pool.log"),
    benchmark:
        out("benchmarks/simulate_pool.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(500),
        runtime=scaled(5),
    params:
        settings=plan.settings("seed", "demo.designs"),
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
        out("logs/simulate_library/{library}.log"),
    benchmark:
        out("benchmarks/simulate_library/{library}.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(700, 100),
        runtime=scaled(15),
    params:
        settings=plan.settings("seed", "demo.reads", "demo.planted"),
        code=code_digest("simulate_library.py"),
    script:
        "../../scripts/simulate_library.py"


rule list_planted:
    """The pathways that the demo should find."""
    output:
        out("simulated/planted.parquet"),
    log:
        out("logs/list_planted.log"),
    benchmark:
        out("benchmarks/list_planted.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(500),
        runtime=scaled(5),
    params:
        settings=plan.settings("demo.planted"),
        code=code_digest("list_planted.py"),
    script:
        "../../scripts/list_planted.py"
