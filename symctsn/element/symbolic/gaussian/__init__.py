"""The Gaussian approximation (section 8, A.6): its closed forms, derived and evaluated."""
