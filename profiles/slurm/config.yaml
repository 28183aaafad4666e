executor: slurm
jobs: 50
# Each retry doubles the job's memory and run time.
retries: 2
latency-wait: 60
# Downloads are local rules, so they run on the submit host, where there is a network.
# Snakemake's local-cores does not limit local jobs, so the download rules share this resource.
resources:
  downloads: 2
rerun-incomplete: true
nolock: true
scheduler: greedy
# Account and partition are yours to set:
# default-resources:
#   slurm_account: my-account
#   slurm_partition: my-partition
# Where accounting is off, sacct exists but knows no job:
# slurm-status-command: squeue
# slurm-no-account: true
