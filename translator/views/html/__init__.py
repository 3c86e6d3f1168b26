"""Views for notebooks, reports and the explorer."""
