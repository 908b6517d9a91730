# snakemake reproduce-all --profile profiles/slurm --config date=...
# The working folder, the results and the Python environment must be on a shared file system.
executor: slurm
jobs: 100
latency-wait: 60
# Add your site's account and partition if it has no defaults:
# default-resources:
#   slurm_account: my-account
#   slurm_partition: short
# On a cluster with no accounting database, also set:
# slurm-status-command: squeue
# slurm-no-account: true
