# snakemake all --workflow-profile profiles/slurm. Each rule brings its threads, memory and run time: docs/cluster.md.
executor: slurm
jobs: 50                 # at once
cores: 64                # a cap on one job's threads, in place of the login node's
latency-wait: 60         # seconds, for a shared file system
scheduler: greedy        # these four as in profiles/default, which this one replaces
rerun-incomplete: true
keep-incomplete: true
nolock: true
# default-resources: {slurm_account: my_account, slurm_partition: my_partition}
