"""The keys of site.yaml, and the series that it names."""
