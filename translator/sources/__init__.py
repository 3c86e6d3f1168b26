"""Where events come from, each kind behind `Source`. What the columns mean is not known here."""
