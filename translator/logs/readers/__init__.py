"""One reader for each format. Each gives tables of events, and interprets none of them."""
