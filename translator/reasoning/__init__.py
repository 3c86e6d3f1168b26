"""Claims over all traces, examples, the paper checked by machine, and explanations."""
