"""Running clingo."""
