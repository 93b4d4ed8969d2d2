"""From patterns to a whole day: drafting, joining, polishing and vehicles."""
