"""The shared data types and the arithmetic on them. Nothing here imports another layer."""
