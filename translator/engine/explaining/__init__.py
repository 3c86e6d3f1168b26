"""Why one case satisfies a query, or does not."""
