"""Railway formulas, in metres and seconds. docs/engineering.md states them and their sources."""
