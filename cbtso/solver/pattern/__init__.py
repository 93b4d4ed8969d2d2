"""The periodic pattern of each service period: one cycle of round trips that repeats."""
