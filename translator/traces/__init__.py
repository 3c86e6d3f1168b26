"""The model of a log: spans, variants and cases, in numpy. It knows no file and no solver."""
