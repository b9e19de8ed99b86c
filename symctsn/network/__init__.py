"""The whole network: the recurrence, distributions, mean boundaries and sampling."""
