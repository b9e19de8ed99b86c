"""What every result can do: describe itself as a table, and print in each format.

result.py    `Result`, from which every result derives. A new one gives only its `_table`
table.py     `Table`: rows under named columns, with what produced them
formats.py   a table as text, HTML, CSV, JSON, LaTeX or a data frame
estimate.py  `Estimate`: a value that is known to an absolute error, and prints no further
"""
