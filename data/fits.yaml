# The stand-in profiles. Each column is the mean of each hour of the day, over `months` (default: all), of the sum of
# `columns` in a public hourly series. README.md names the producers, and the command that writes these files.
igdt_chp/shapes.csv:
  electric: {file: loads/baltimore_midrise_apartment.csv, columns: [electric_total_kw]}
  heat: {file: loads/baltimore_midrise_apartment.csv, columns: [space_heating_thermal_kw, hot_water_thermal_kw]}
  price: {file: prices/nyiso_centrl_day_ahead_2017.csv, columns: [day_ahead_lbmp_usd_per_mwh], time: hour_start_est}
  temperature_c: {file: weather/phoenix_tmy3.csv, columns: [air_temperature_c]}
benders_cchp/summer_loads.csv:
  apartment_electric_kw:
    {file: loads/phoenix_midrise_apartment.csv, columns: [electric_noncooling_kw], months: [7, 8]}
  apartment_cooling_kw:
    {file: loads/phoenix_midrise_apartment.csv, columns: [cooling_thermal_kw], months: [7, 8]}
  apartment_heat_kw:
    {file: loads/phoenix_midrise_apartment.csv, columns: [space_heating_thermal_kw, hot_water_thermal_kw], months: [7, 8]}
  office_electric_kw:
    {file: loads/phoenix_small_office.csv, columns: [electric_noncooling_kw], months: [7, 8]}
  office_cooling_kw:
    {file: loads/phoenix_small_office.csv, columns: [cooling_thermal_kw], months: [7, 8]}
  office_heat_kw:
    {file: loads/phoenix_small_office.csv, columns: [space_heating_thermal_kw, hot_water_thermal_kw], months: [7, 8]}
  retail_electric_kw:
    {file: loads/phoenix_retail_store.csv, columns: [electric_noncooling_kw], months: [7, 8]}
  retail_cooling_kw:
    {file: loads/phoenix_retail_store.csv, columns: [cooling_thermal_kw], months: [7, 8]}
  retail_heat_kw:
    {file: loads/phoenix_retail_store.csv, columns: [space_heating_thermal_kw, hot_water_thermal_kw], months: [7, 8]}
  restaurant_electric_kw:
    {file: loads/phoenix_full_service_rest.csv, columns: [electric_noncooling_kw], months: [7, 8]}
  restaurant_cooling_kw:
    {file: loads/phoenix_full_service_rest.csv, columns: [cooling_thermal_kw], months: [7, 8]}
  restaurant_heat_kw:
    {file: loads/phoenix_full_service_rest.csv, columns: [space_heating_thermal_kw, hot_water_thermal_kw], months: [7, 8]}
  fast_food_electric_kw:
    {file: loads/phoenix_fast_food_rest.csv, columns: [electric_noncooling_kw], months: [7, 8]}
  fast_food_cooling_kw:
    {file: loads/phoenix_fast_food_rest.csv, columns: [cooling_thermal_kw], months: [7, 8]}
  fast_food_heat_kw:
    {file: loads/phoenix_fast_food_rest.csv, columns: [space_heating_thermal_kw, hot_water_thermal_kw], months: [7, 8]}
benders_cchp/winter_loads.csv:
  apartment_electric_kw:
    {file: loads/phoenix_midrise_apartment.csv, columns: [electric_noncooling_kw], months: [12, 1, 2]}
  apartment_cooling_kw:
    {file: loads/phoenix_midrise_apartment.csv, columns: [cooling_thermal_kw], months: [12, 1, 2]}
  apartment_heat_kw:
    {file: loads/phoenix_midrise_apartment.csv, columns: [space_heating_thermal_kw, hot_water_thermal_kw], months: [12, 1, 2]}
  office_electric_kw:
    {file: loads/phoenix_small_office.csv, columns: [electric_noncooling_kw], months: [12, 1, 2]}
  office_cooling_kw:
    {file: loads/phoenix_small_office.csv, columns: [cooling_thermal_kw], months: [12, 1, 2]}
  office_heat_kw:
    {file: loads/phoenix_small_office.csv, columns: [space_heating_thermal_kw, hot_water_thermal_kw], months: [12, 1, 2]}
  retail_electric_kw:
    {file: loads/phoenix_retail_store.csv, columns: [electric_noncooling_kw], months: [12, 1, 2]}
  retail_cooling_kw:
    {file: loads/phoenix_retail_store.csv, columns: [cooling_thermal_kw], months: [12, 1, 2]}
  retail_heat_kw:
    {file: loads/phoenix_retail_store.csv, columns: [space_heating_thermal_kw, hot_water_thermal_kw], months: [12, 1, 2]}
  restaurant_electric_kw:
    {file: loads/phoenix_full_service_rest.csv, columns: [electric_noncooling_kw], months: [12, 1, 2]}
  restaurant_cooling_kw:
    {file: loads/phoenix_full_service_rest.csv, columns: [cooling_thermal_kw], months: [12, 1, 2]}
  restaurant_heat_kw:
    {file: loads/phoenix_full_service_rest.csv, columns: [space_heating_thermal_kw, hot_water_thermal_kw], months: [12, 1, 2]}
  fast_food_electric_kw:
    {file: loads/phoenix_fast_food_rest.csv, columns: [electric_noncooling_kw], months: [12, 1, 2]}
  fast_food_cooling_kw:
    {file: loads/phoenix_fast_food_rest.csv, columns: [cooling_thermal_kw], months: [12, 1, 2]}
  fast_food_heat_kw:
    {file: loads/phoenix_fast_food_rest.csv, columns: [space_heating_thermal_kw, hot_water_thermal_kw], months: [12, 1, 2]}
chance_microgrid/days.csv:
  summer_load_kw: {file: loads/san_francisco_outpatient.csv, columns: [electric_total_kw], months: [6, 7, 8]}
  winter_load_kw: {file: loads/san_francisco_outpatient.csv, columns: [electric_total_kw], months: [12, 1, 2]}
  summer_sun_w_per_m2: {file: weather/san_francisco_tmy3.csv, columns: [ghi_w_per_m2], months: [6, 7, 8]}
  winter_sun_w_per_m2: {file: weather/san_francisco_tmy3.csv, columns: [ghi_w_per_m2], months: [12, 1, 2]}
interval_cchp/days.csv:
  winter_electricity_kw:
    {file: loads/baltimore_midrise_apartment.csv, columns: [electric_noncooling_kw], months: [12, 1, 2]}
  winter_heat_kw:
    {file: loads/baltimore_midrise_apartment.csv, columns: [space_heating_thermal_kw, hot_water_thermal_kw], months: [12, 1, 2]}
  winter_cooling_kw:
    {file: loads/baltimore_midrise_apartment.csv, columns: [cooling_thermal_kw], months: [12, 1, 2]}
  winter_sun_w_per_m2:
    {file: weather/golden_tmy3.csv, columns: [ghi_w_per_m2], months: [12, 1, 2]}
  mild_electricity_kw:
    {file: loads/baltimore_midrise_apartment.csv, columns: [electric_noncooling_kw], months: [3, 4, 5, 9, 10, 11]}
  mild_heat_kw:
    {file: loads/baltimore_midrise_apartment.csv, columns: [space_heating_thermal_kw, hot_water_thermal_kw], months: [3, 4, 5, 9, 10, 11]}
  mild_cooling_kw:
    {file: loads/baltimore_midrise_apartment.csv, columns: [cooling_thermal_kw], months: [3, 4, 5, 9, 10, 11]}
  mild_sun_w_per_m2:
    {file: weather/golden_tmy3.csv, columns: [ghi_w_per_m2], months: [3, 4, 5, 9, 10, 11]}
  summer_electricity_kw:
    {file: loads/baltimore_midrise_apartment.csv, columns: [electric_noncooling_kw], months: [6, 7, 8]}
  summer_heat_kw:
    {file: loads/baltimore_midrise_apartment.csv, columns: [space_heating_thermal_kw, hot_water_thermal_kw], months: [6, 7, 8]}
  summer_cooling_kw:
    {file: loads/baltimore_midrise_apartment.csv, columns: [cooling_thermal_kw], months: [6, 7, 8]}
  summer_sun_w_per_m2:
    {file: weather/golden_tmy3.csv, columns: [ghi_w_per_m2], months: [6, 7, 8]}
comparison/day.csv:
  electricity: {file: loads/baltimore_midrise_apartment.csv, columns: [electric_noncooling_kw], months: [3, 4, 5]}
  heat:
    {file: loads/baltimore_midrise_apartment.csv, columns: [space_heating_thermal_kw, hot_water_thermal_kw], months: [3, 4, 5]}
  cooling: {file: loads/baltimore_midrise_apartment.csv, columns: [cooling_thermal_kw], months: [3, 4, 5]}
  sun: {file: weather/golden_tmy3.csv, columns: [ghi_w_per_m2], months: [3, 4, 5]}
  price:
    {file: prices/nyiso_centrl_day_ahead_2017.csv, columns: [day_ahead_lbmp_usd_per_mwh], time: hour_start_est, months: [3, 4, 5]}
