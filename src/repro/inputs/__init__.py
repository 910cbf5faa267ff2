"""Reading configs and tables, fitting profiles, and seeding samples."""
