"""Event logs: from files and frames to instances and variants, and back."""
