"""Logs that are read in parts, here or on Dask."""
