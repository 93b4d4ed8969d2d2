"""The repeating service of each period of the day."""
