"""Sets of rules, against a log and against each other."""
