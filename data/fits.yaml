# The stand-in profiles. Each entry sums `columns` of a public hourly series, and takes the mean of that sum for each
# hour of the day, over `months` (default: all). README.md names the producers, and the command that writes these files.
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
# The library from which the plausible sets draw their days. A column is named quantity.source.period.
plausible_days.csv:
  electric.baltimore_midrise_apartment:
    {file: loads/baltimore_midrise_apartment.csv, columns: [electric_total_kw], by_season: true}
  appliances.baltimore_midrise_apartment:
    {file: loads/baltimore_midrise_apartment.csv, columns: [electric_noncooling_kw], by_season: true}
  cooling.baltimore_midrise_apartment:
    {file: loads/baltimore_midrise_apartment.csv, columns: [cooling_thermal_kw], by_season: true}
  heat.baltimore_midrise_apartment:
    {file: loads/baltimore_midrise_apartment.csv, columns: [space_heating_thermal_kw, hot_water_thermal_kw], by_season: true}
  electric.chicago_midrise_apartment:
    {file: loads/chicago_midrise_apartment.csv, columns: [electric_total_kw], by_season: true}
  appliances.chicago_midrise_apartment:
    {file: loads/chicago_midrise_apartment.csv, columns: [electric_noncooling_kw], by_season: true}
  cooling.chicago_midrise_apartment:
    {file: loads/chicago_midrise_apartment.csv, columns: [cooling_thermal_kw], by_season: true}
  heat.chicago_midrise_apartment:
    {file: loads/chicago_midrise_apartment.csv, columns: [space_heating_thermal_kw, hot_water_thermal_kw], by_season: true}
  electric.phoenix_midrise_apartment:
    {file: loads/phoenix_midrise_apartment.csv, columns: [electric_total_kw], by_season: true}
  appliances.phoenix_midrise_apartment:
    {file: loads/phoenix_midrise_apartment.csv, columns: [electric_noncooling_kw], by_season: true}
  cooling.phoenix_midrise_apartment:
    {file: loads/phoenix_midrise_apartment.csv, columns: [cooling_thermal_kw], by_season: true}
  heat.phoenix_midrise_apartment:
    {file: loads/phoenix_midrise_apartment.csv, columns: [space_heating_thermal_kw, hot_water_thermal_kw], by_season: true}
  electric.phoenix_small_office:
    {file: loads/phoenix_small_office.csv, columns: [electric_total_kw], by_season: true}
  appliances.phoenix_small_office:
    {file: loads/phoenix_small_office.csv, columns: [electric_noncooling_kw], by_season: true}
  cooling.phoenix_small_office:
    {file: loads/phoenix_small_office.csv, columns: [cooling_thermal_kw], by_season: true}
  heat.phoenix_small_office:
    {file: loads/phoenix_small_office.csv, columns: [space_heating_thermal_kw, hot_water_thermal_kw], by_season: true}
  electric.phoenix_retail_store:
    {file: loads/phoenix_retail_store.csv, columns: [electric_total_kw], by_season: true}
  appliances.phoenix_retail_store:
    {file: loads/phoenix_retail_store.csv, columns: [electric_noncooling_kw], by_season: true}
  cooling.phoenix_retail_store:
    {file: loads/phoenix_retail_store.csv, columns: [cooling_thermal_kw], by_season: true}
  heat.phoenix_retail_store:
    {file: loads/phoenix_retail_store.csv, columns: [space_heating_thermal_kw, hot_water_thermal_kw], by_season: true}
  electric.phoenix_strip_mall:
    {file: loads/phoenix_strip_mall.csv, columns: [electric_total_kw], by_season: true}
  appliances.phoenix_strip_mall:
    {file: loads/phoenix_strip_mall.csv, columns: [electric_noncooling_kw], by_season: true}
  cooling.phoenix_strip_mall:
    {file: loads/phoenix_strip_mall.csv, columns: [cooling_thermal_kw], by_season: true}
  heat.phoenix_strip_mall:
    {file: loads/phoenix_strip_mall.csv, columns: [space_heating_thermal_kw, hot_water_thermal_kw], by_season: true}
  electric.phoenix_full_service_rest:
    {file: loads/phoenix_full_service_rest.csv, columns: [electric_total_kw], by_season: true}
  appliances.phoenix_full_service_rest:
    {file: loads/phoenix_full_service_rest.csv, columns: [electric_noncooling_kw], by_season: true}
  cooling.phoenix_full_service_rest:
    {file: loads/phoenix_full_service_rest.csv, columns: [cooling_thermal_kw], by_season: true}
  heat.phoenix_full_service_rest:
    {file: loads/phoenix_full_service_rest.csv, columns: [space_heating_thermal_kw, hot_water_thermal_kw], by_season: true}
  electric.phoenix_fast_food_rest:
    {file: loads/phoenix_fast_food_rest.csv, columns: [electric_total_kw], by_season: true}
  appliances.phoenix_fast_food_rest:
    {file: loads/phoenix_fast_food_rest.csv, columns: [electric_noncooling_kw], by_season: true}
  cooling.phoenix_fast_food_rest:
    {file: loads/phoenix_fast_food_rest.csv, columns: [cooling_thermal_kw], by_season: true}
  heat.phoenix_fast_food_rest:
    {file: loads/phoenix_fast_food_rest.csv, columns: [space_heating_thermal_kw, hot_water_thermal_kw], by_season: true}
  electric.los_angeles_secondary_school:
    {file: loads/los_angeles_secondary_school.csv, columns: [electric_total_kw], by_season: true}
  appliances.los_angeles_secondary_school:
    {file: loads/los_angeles_secondary_school.csv, columns: [electric_noncooling_kw], by_season: true}
  cooling.los_angeles_secondary_school:
    {file: loads/los_angeles_secondary_school.csv, columns: [cooling_thermal_kw], by_season: true}
  heat.los_angeles_secondary_school:
    {file: loads/los_angeles_secondary_school.csv, columns: [space_heating_thermal_kw, hot_water_thermal_kw], by_season: true}
  electric.san_francisco_hospital:
    {file: loads/san_francisco_hospital.csv, columns: [electric_total_kw], by_season: true}
  electric.san_francisco_outpatient:
    {file: loads/san_francisco_outpatient.csv, columns: [electric_total_kw], by_season: true}
  electric.san_francisco_secondary_school:
    {file: loads/san_francisco_secondary_school.csv, columns: [electric_total_kw], by_season: true}
  electric.cambridge_b0:
    {file: cambridge/building_data/processed_data/UCam_Building_b0/electricity/2019.csv, columns: ["equipment load [kWh]"], time: datetime,
     by_season: true}
  heat.cambridge_b0:
    {file: cambridge/building_data/processed_data/UCam_Building_b0/gas/2019.csv, columns: ["heating load [kWh]"], time: datetime,
     by_season: true}
  electric.cambridge_b40:
    {file: cambridge/building_data/processed_data/UCam_Building_b40/electricity/2019.csv, columns: ["equipment load [kWh]"], time: datetime,
     by_season: true}
  heat.cambridge_b40:
    {file: cambridge/building_data/processed_data/UCam_Building_b40/gas/2019.csv, columns: ["heating load [kWh]"], time: datetime,
     by_season: true}
  electric.cambridge_b57:
    {file: cambridge/building_data/processed_data/UCam_Building_b57/electricity/2019.csv, columns: ["equipment load [kWh]"], time: datetime,
     by_season: true}
  heat.cambridge_b57:
    {file: cambridge/building_data/processed_data/UCam_Building_b57/gas/2019.csv, columns: ["heating load [kWh]"], time: datetime,
     by_season: true}
  sun.golden:
    {file: weather/golden_tmy3.csv, columns: [ghi_w_per_m2], by_season: true}
  sun.phoenix:
    {file: weather/phoenix_tmy3.csv, columns: [ghi_w_per_m2], by_season: true}
  sun.san_francisco:
    {file: weather/san_francisco_tmy3.csv, columns: [ghi_w_per_m2], by_season: true}
  price.nyiso_day_ahead:
    {file: prices/nyiso_centrl_day_ahead_2017.csv, columns: [day_ahead_lbmp_usd_per_mwh], time: hour_start_est,
     by_season: true}
  price.nyiso_real_time_2016.january:
    {file: prices/nyiso_centrl_real_time_januaries_2016_2021.csv, columns: [real_time_lbmp_usd_per_mwh], time: hour_start_est,
     year: 2016}
  price.nyiso_real_time_2017.january:
    {file: prices/nyiso_centrl_real_time_januaries_2016_2021.csv, columns: [real_time_lbmp_usd_per_mwh], time: hour_start_est,
     year: 2017}
  price.nyiso_real_time_2018.january:
    {file: prices/nyiso_centrl_real_time_januaries_2016_2021.csv, columns: [real_time_lbmp_usd_per_mwh], time: hour_start_est,
     year: 2018}
  price.nyiso_real_time_2019.january:
    {file: prices/nyiso_centrl_real_time_januaries_2016_2021.csv, columns: [real_time_lbmp_usd_per_mwh], time: hour_start_est,
     year: 2019}
  price.nyiso_real_time_2020.january:
    {file: prices/nyiso_centrl_real_time_januaries_2016_2021.csv, columns: [real_time_lbmp_usd_per_mwh], time: hour_start_est,
     year: 2020}
  price.nyiso_real_time_2021.january:
    {file: prices/nyiso_centrl_real_time_januaries_2016_2021.csv, columns: [real_time_lbmp_usd_per_mwh], time: hour_start_est,
     year: 2021}
  price_deviation.nyiso_day_ahead:
    {file: prices/nyiso_centrl_day_ahead_2017.csv, columns: [day_ahead_lbmp_usd_per_mwh], time: hour_start_est,
     by_season: true, statistic: deviation}
  price_deviation.nyiso_real_time_2016.january:
    {file: prices/nyiso_centrl_real_time_januaries_2016_2021.csv, columns: [real_time_lbmp_usd_per_mwh], time: hour_start_est,
     year: 2016, statistic: deviation}
  price_deviation.nyiso_real_time_2017.january:
    {file: prices/nyiso_centrl_real_time_januaries_2016_2021.csv, columns: [real_time_lbmp_usd_per_mwh], time: hour_start_est,
     year: 2017, statistic: deviation}
  price_deviation.nyiso_real_time_2018.january:
    {file: prices/nyiso_centrl_real_time_januaries_2016_2021.csv, columns: [real_time_lbmp_usd_per_mwh], time: hour_start_est,
     year: 2018, statistic: deviation}
  price_deviation.nyiso_real_time_2019.january:
    {file: prices/nyiso_centrl_real_time_januaries_2016_2021.csv, columns: [real_time_lbmp_usd_per_mwh], time: hour_start_est,
     year: 2019, statistic: deviation}
  price_deviation.nyiso_real_time_2020.january:
    {file: prices/nyiso_centrl_real_time_januaries_2016_2021.csv, columns: [real_time_lbmp_usd_per_mwh], time: hour_start_est,
     year: 2020, statistic: deviation}
  price_deviation.nyiso_real_time_2021.january:
    {file: prices/nyiso_centrl_real_time_januaries_2016_2021.csv, columns: [real_time_lbmp_usd_per_mwh], time: hour_start_est,
     year: 2021, statistic: deviation}
  price.agile_octopus:
    {file: cambridge/aux_data/AgileOctopus Pricing Data/processed_data/import_price_regA/2019.csv,
     columns: ["Electricity Pricing [£/kWh]"], time: datetime, scale: 1000, by_season: true}
