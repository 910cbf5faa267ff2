# Snakemake reads this by itself, so a bare `snakemake all` works. Flags on the command line win.
cores: all
scheduler: greedy        # the default scheduler needs the CBC solver
rerun-incomplete: true   # after an interrupted run, just run again
