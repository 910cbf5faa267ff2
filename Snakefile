"""One job for each experiment, one papermill job for each notebook, and one for the report. See docs/architecture.md.

snakemake all | extended | benchmarks | report | own_model | own_plant | <study> | <path of a figure or table>
[--config scale=quick]
"""

import sys

from repro.cli.exits import plain_errors
from repro.cli.launcher import launch
from repro.pipeline.plan import begin, long_jobs, plan

with plain_errors():  # a wrong config or input file stops the run here, before any job
    GROUPS = plan(config)
    JOBS = [job for jobs in GROUPS.values() for job in jobs]
    LOCK = begin(JOBS) if workflow.is_main_process else None


rule all:
    input:
        [path for job in JOBS if job.target == "all" for path in job.outputs],


for target in ("extended", "benchmarks"):

    rule:
        name:
            target
        input:
            [path for job in long_jobs(JOBS, target, tell=workflow.is_main_process and target in sys.argv) for path in job.outputs],


for target, jobs in GROUPS.items():

    rule:
        name:
            target
        input:
            [path for job in jobs if job.target == "all" for path in job.outputs],

    for job in jobs:

        rule:
            name:
                f"{target}_{job.name}"
            message:
                f"{target}: {job.name}"
            input:
                job.inputs,
            output:
                [update(str(path)) for path in job.outputs],  # kept if the job fails
                job.receipt,
            log:
                job.log,
            threads: workflow.cores if job.target == "benchmarks" else job.resources.threads  # a benchmark runs alone
            resources:
                mem_mb=job.resources.mem_mb,
                runtime=job.resources.minutes,
            priority: job.resources.minutes  # the long jobs first, so that no core is idle at the end
            params:
                job=[target, job.name, job.scale],
            run:
                if code := launch(*params.job):
                    raise WorkflowError(f"the job ended with the exit code {code}")
