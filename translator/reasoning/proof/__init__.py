"""Proofs for traces of every size, and counterexamples too large for the bounded search."""
