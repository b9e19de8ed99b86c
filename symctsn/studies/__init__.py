"""Studies built on the probabilities: sweeps, tuning and the audit of the paper."""
