"""What every result can do: describe itself as a table, and print in each format."""
