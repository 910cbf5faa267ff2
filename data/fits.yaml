# The stand-in profiles. Each column is the mean of each hour of the day, over `months` (default: all), of the sum of
# `columns` in a public hourly series. README.md names the producers, and the command that writes these files.
igdt_chp/shapes.csv:
  electric: {file: loads/baltimore_midrise_apartment.csv, columns: [electric_total_kw]}
  heat: {file: loads/baltimore_midrise_apartment.csv, columns: [space_heating_thermal_kw, hot_water_thermal_kw]}
  price: {file: prices/nyiso_centrl_day_ahead_2017.csv, columns: [day_ahead_lbmp_usd_per_mwh], time: hour_start_est}
  temperature_c: {file: weather/phoenix_tmy3.csv, columns: [air_temperature_c]}
