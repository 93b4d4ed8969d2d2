"""Re-planning the rest of a day after delays."""
