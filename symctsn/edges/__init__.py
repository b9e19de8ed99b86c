"""The edges of the package: file readers, tables, plots and the command line."""
