"""Rules over one log: checking them, filling open labels, and learning a query."""
