"""Traces to facts and queries to rules: pure functions that return text."""
