"""Rules of one's own: what they derive for a log, and how the fast engine reads that."""
