"""Ways to prove a formula for every count. Each is a `Rule` that the prover applies to both sides."""
