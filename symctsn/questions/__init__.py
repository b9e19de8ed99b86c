"""What can be asked of an ensemble exactly, and the results."""
