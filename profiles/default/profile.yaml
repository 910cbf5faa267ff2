# Snakemake reads this by itself, so a bare `snakemake all` works. Flags on the command line win.
cores: all
scheduler: greedy        # the default scheduler needs the CBC solver
rerun-incomplete: true   # after an interrupted run, just run again
nolock: true             # the Snakefile holds a lock of its own, which a killed run cannot leave behind
