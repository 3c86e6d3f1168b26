"""The variant explorer: a local page on top of one loaded log."""
