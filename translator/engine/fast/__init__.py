"""The fast engine: the rules, on what a trace has been cut down to, with the answers kept."""
