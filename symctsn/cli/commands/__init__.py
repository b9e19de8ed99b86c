"""One module for each command, with a function `command` whose docstring is its help.

A module may also define `Command`, a Typer command class for options that Typer cannot declare.
"""
