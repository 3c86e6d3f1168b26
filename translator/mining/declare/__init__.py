"""Declare models as queries."""
