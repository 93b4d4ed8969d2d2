"""The audited search, and the features built on it: explanations, robustness, re-plans, sweeps."""
