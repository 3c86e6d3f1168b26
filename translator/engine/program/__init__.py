"""The program engine: the compiled text itself, on whole traces."""
