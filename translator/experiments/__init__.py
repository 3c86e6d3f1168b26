"""Random queries, and the evaluation of section 6 of the paper."""
