"""Typed columns and objects: frames, Parquet, and an `EventLog`."""
