"""From events to instances: columns, times, lifecycles, buckets and the cache."""
