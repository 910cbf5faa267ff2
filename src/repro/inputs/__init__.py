"""Reading configs, fitting profiles and missing inputs, and seeding samples."""
