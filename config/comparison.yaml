# Our own study: every method on one plant, under three kinds of forecast error. All figures are assumed.
format: 1

site: data/comparison/site.yaml   # the plant, the knobs and the solver; `repro init` writes the same one
day: data/comparison/day.csv      # the typical day around which the series are made up; a stand-in
days: 21                          # replayed under each kind of error, after history_days; as many as four minutes allow
spreads: {electricity: 0.15, heat: 0.2, cooling: 0.2, sun: 0.3, price: 0.2}   # deviation, as a share of the mean
memory: 0.8                       # correlation of the errors in neighbouring hours
degrees: 3                        # of Student's t, for heavy tails of the same variance
shift: 1                          # deviations by which a shifted day has more demand and less sun than its history
frontiers: true                   # whether each method's further knob values are tried on the normal and the shifted days
seed: 2025
peers:                            # the benchmark against other libraries
  farmer: 1000                    # scenarios
  facility: 50                    # scenarios
  repeats: 3                      # the median time counts
  time_limit: 120                 # seconds for one run
speed:                            # the benchmark of `repro schedule`, on the example site
  days: 5                         # planned by the hour and by the quarter: the day after the history, and those before it
  scenarios: 20
  horizon_hours: 168              # of the long case
  copies: 10                      # of each unit, converter and store in the large case

quick:                            # what `--config scale=quick` changes
  days: 2
  frontiers: false
  peers: {farmer: 10, facility: 3, repeats: 1, time_limit: 5}
  speed: {days: 1, scenarios: 2, horizon_hours: 30, copies: 2}
