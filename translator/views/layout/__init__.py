"""What goes where, whichever medium shows it."""
