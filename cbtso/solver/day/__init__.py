"""From patterns to a whole day: the initial solution, joins, polishing and vehicles."""
