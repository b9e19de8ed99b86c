"""F and χ in closed form: exactly for the logistic function, and by the Gaussian approximation."""
