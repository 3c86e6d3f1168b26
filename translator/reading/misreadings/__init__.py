"""Warnings that a log may not mean what it was taken to mean."""
