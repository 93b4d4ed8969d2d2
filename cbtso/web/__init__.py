"""The page where planners edit, solve and export, and the JSON API behind it."""
