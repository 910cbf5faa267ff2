# A config as users stored it with format 1. Never edit it: later releases must still open it.
format: 1
seed: 2025
site: data/comparison/site.yaml
day: data/comparison/day.csv
days: 28
spreads: {electricity: 0.15, heat: 0.2, cooling: 0.2, sun: 0.3, price: 0.2}
memory: 0.8
degrees: 3.0
shift: 1.0
frontiers: true
