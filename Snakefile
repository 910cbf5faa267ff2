"""One job for each experiment, then one papermill job for each study. See docs/architecture.md.

snakemake all | benchmarks | <study> | <path of a figure or table>   [--config scale=quick]
"""

import sys

from repro.cli.exits import plain_errors
from repro.pipeline.jobs import benchmarks, plan

with plain_errors():  # a wrong config or input file stops the run here, before any job
    STUDIES = plan(config)
    JOBS = [job for jobs in STUDIES.values() for job in jobs]
    if workflow.is_main_process:
        for job in JOBS:
            job.update_marker()


rule all:
    input:
        [path for job in JOBS if not job.is_benchmark for path in job.outputs],


rule benchmarks:
    input:
        [path for job in benchmarks(JOBS) for path in job.outputs],


for study, jobs in STUDIES.items():

    rule:
        name:
            study
        input:
            [path for job in jobs if not job.is_benchmark for path in job.outputs],

    for job in jobs:

        rule:
            name:
                f"{study}_{job.name}"
            message:
                f"{study}: {job.name}"
            input:
                job.inputs,
            output:
                [update(str(path)) for path in job.outputs],  # kept if the job fails
                job.receipt,
            log:
                job.log,
            threads: workflow.cores if job.is_benchmark else job.config.solver.threads  # a benchmark runs alone
            params:
                job=[study, job.name, job.workspace.scale],
            shell:
                "{sys.executable:q} -m repro.cli.job {params.job:q}"
