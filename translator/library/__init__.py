"""The public classes and functions. They call down, and draw themselves through `views`."""
