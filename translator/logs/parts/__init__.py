"""Logs in many parts, too large for one table: in one process, or on a Dask cluster."""
