"""Evaluation: what to ask clingo, and what its answers mean for a log."""
