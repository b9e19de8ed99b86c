"""What a network is: its sigmoid, parameter ranges, wiring and statuses."""
