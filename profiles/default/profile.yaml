# Snakemake reads this by itself, so a bare `snakemake all` works. Flags on the command line win.
cores: all
force-use-threads: true  # a rule only waits for its job's process, so it needs no further Snakemake
scheduler: greedy        # the default scheduler needs the CBC solver
rerun-incomplete: true   # after an interrupted run, just run again
keep-incomplete: true    # jobs write atomically, so what a failed one leaves is the earlier, intact result
nolock: true             # the Snakefile holds a lock of its own, which a killed run cannot leave behind
