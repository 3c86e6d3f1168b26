"""Claims over all traces, examples, and the paper checked by machine."""
