"""A log's times: their format, their precision, and ties."""
