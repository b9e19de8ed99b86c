"""Ways to prove a formula for every count. Each is a `Rule`, which is applied to both sides."""
