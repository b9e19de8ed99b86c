"""The laws from which parameters are drawn. A new law is one class here."""
