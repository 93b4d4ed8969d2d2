"""Charts to print, one to a file. Drawing needs matplotlib, from the `plot` extra."""
