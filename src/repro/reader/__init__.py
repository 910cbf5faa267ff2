"""Reading files as people have them: text, workbooks, tables of numbers and time series."""
