"""The fillings of a pattern with open labels."""
