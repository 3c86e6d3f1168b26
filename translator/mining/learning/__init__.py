"""Learning the query that tells some cases from the others."""
