# Our own study: every method on one plant, under three kinds of forecast error. All figures are assumed.
format: 1

site: data/comparison/site.yaml   # the plant, the methods' parameters and the solver; `repro init` writes the same one
day: data/comparison/day.csv      # the typical day around which the series are made up; a stand-in
days: 21                          # replayed under each kind of error, after history_days
spreads: {electricity: 0.15, heat: 0.2, cooling: 0.2, sun: 0.3, price: 0.2}   # standard deviation, as a share of the mean
memory: 0.8                       # correlation of the errors in neighbouring hours
degrees: 3                        # of Student's t, for heavy tails of the same variance
shift: 1                          # standard deviations by which a shifted day has more demand and less sun than its history
frontiers: true                   # whether each method's further parameter values are tried on the normal and the shifted days
seed: 2025                        # of the made-up series
seeds: 5                          # of the experiment `seeds`, from `seed` on

# The study on metered buildings. This design, and its site file, were fixed before the run. The methods and forecasts
# were developed on b0; of the other two buildings, only solve times and gaps were looked at, to set `every` and the limits.

metered_site: data/comparison/metered_site.yaml   # the plant, before it is sized for a building
metered:
  archive: data/cambridge         # the public archive in its own layout: see data/README.md
  heat_per_gas: {b0: 9.35, b40: 9.35, b57: 0.85}   # an 85 % boiler; the first two meters are taken to count m³, at 11 kWh
  firm: 1.1                       # the CHP with the generator, and a strong grid, carry this multiple of the peak load
  weak: 1                         # a weak grid carries this multiple of the mean load; the boiler carries the peak of heat
  grids: [strong, weak, islanded] # each is run on different weeks
  first_day: 2019-01-29           # after the first four weeks of history
  weeks: 48                       # from first_day on
  days_a_week: 7
  every: 6                        # each plant is run in every sixth week, to save time
  variants_every: 2               # and each variant in half of its grid's weeks
  variant_methods: [stochastic, chance, reserve]
  variants:
    low_imbalance: {grid: strong, changes: {devices.grid.imbalance_premium: 0.05, devices.grid.imbalance_discount: 0.05}}
    high_imbalance: {grid: strong, changes: {devices.grid.imbalance_premium: 1, devices.grid.imbalance_discount: 1}}
    weak_slow: {grid: weak, changes: &slow {devices.chp.quick_start: false, devices.generator.quick_start: false}}
    islanded_slow: {grid: islanded, changes: {<<: *slow, backtest.methods: null, methods.stochastic.frontier: [40]}}   # all methods
    low_lost_load: {grid: islanded, changes: {<<: *slow, demands.electricity.lost_load_cost: 1}}
    high_lost_load: {grid: islanded, changes: {<<: *slow, demands.electricity.lost_load_cost: 25}}
    strong_observed: {grid: strong, changes: &observed {series.temperature.known: true, series.sun.known: true, backtest.methods: []}}
    islanded_slow_observed: {grid: islanded, changes: {<<: [*slow, *observed]}}
trial: data/comparison/trial.yaml # the design of the experiments `development` and `confirmation`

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
year: {days: 365}                 # the benchmark of `repro.simulate`, on made-up series
test_sets:                        # the benchmark on public two-stage problems
  folder: data/testsets           # with smps/ and orlib/ in their own layout: see data/README.md
  gap: 1.0e-4
  time_limit: 60                  # seconds for one run
  problems:                       # whole families are either tuned on or held out
    20term: {file: smps/wright/20term/20.sto, sample: 1000, tuning: true}
    LandS: {file: smps/wright/lands/lands.sto, sample: 20000, tuning: true}
    4node-256: {file: smps/slptestset/cargo/4node-256.sto, tuning: true}
    4node-4096: {file: smps/slptestset/cargo/4node-4096.sto, tuning: true}
    env-1200: {file: smps/slptestset/environ/env-1200.sto, tuning: true}
    env-8232: {file: smps/slptestset/environ/env-8232.sto, tuning: true}
    fxm2-6: {file: smps/posts/fxm/fxm-2-6.sto, tuning: true, published: 18417.066}
    saphir-50: {file: smps/saphir/saphir-50.sto, maximise: true, tuning: true}
    sslp_5_25_50: {file: smps/siplib/sslp/sslp_5_25-50.sto, tuning: true}
    sslp_10_50_100: {file: smps/siplib/sslp/sslp_10_50-100.sto, tuning: true}
    sslp_15_45_5: {file: smps/siplib/sslp/sslp_15_45-5.sto, tuning: true, published: -262.4}
    storm: {file: smps/wright/storm/storm.sto, sample: 1000}
    ssn: {file: smps/wright/ssn/ssn.sto, sample: 1000}
    gbd: {file: smps/wright/gbd/gbd.sto, sample: 20000}
    stormG2-8: {file: smps/posts/storm/stormg2-8.sto, published: 15535235.73}
    stormG2-27: {file: smps/posts/storm/stormg2-27.sto, published: 15508982.31}
    stormG2-125: {file: smps/posts/storm/stormg2-125.sto, published: 15512091.18}
    stormG2-1000: {file: smps/posts/storm/stormg2-1000.sto, published: 15802590}
    pltexpA2-6: {file: smps/posts/pltexp/pltexpa-2-6.sto, published: -9.479354}
    dcap233_200: {file: smps/siplib/dcap233/dcap233-200.sto}
    cap41: {file: orlib/cap41.txt, published: 1040444.375}
    cap72: {file: orlib/cap72.txt, published: 977799.4}

quick:                            # what `--config scale=quick` changes
  days: 2
  frontiers: false
  seeds: 1
  metered.weeks: 1
  metered.days_a_week: 2
  peers: {farmer: 10, facility: 3, repeats: 1, time_limit: 5}
  speed: {days: 1, scenarios: 2, horizon_hours: 30, copies: 2}
  year.days: 9
