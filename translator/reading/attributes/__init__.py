"""A log's attributes, read from the source when a query first names them."""
