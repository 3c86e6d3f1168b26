"""The questions after "which cases?"."""
