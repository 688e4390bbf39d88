"""Tables of cells, from text or from a sheet. ``reading`` states the rules and applies them.

A table may be written in these ways:

- Cells are separated by spaces, tabs, commas, semicolons or bars, or by nothing, as in 01101. Rows
  may stand in brackets, as NumPy prints them.
- A value is a number (1, 1.0, 1,0 or 1.000e+00), TRUE or FALSE (also as Excel writes them in other
  languages), yes or no, y or n, or a mark such as x or ✓ with a blank or a dash for 0. One table
  uses one of these spellings.
- A blank cell is a 0 among marks. It is also a 0, with a warning, in a labelled table that holds
  only 1s. Anywhere else it is an error, and so is a count or a missing value (NA, -, #N/A), even in
  the first row or column.
- Titles, a size header, column labels and units may stand above the values, row labels to their
  left, and notes to their right or below them.
- Comments after #, % or //, blank lines, rows of only separators, and empty columns on either side
  are skipped.

Where two readings are possible, the user settles it with a format's name:

- A first line or column like 0,1,2 or 12,5,3 without a corner cell is refused, and one like 0,1 is
  read as values with a warning (``column-labels``, ``row-labels`` or ``labels``).
- A first line "1 2" above one row of two values is read as a header, with a warning (``plain`` or
  ``size-header``).
- If every line is 1,0 or 0,0, there are two columns, with a warning (``decimal-comma``).
- A line like #7,1,0 among labelled rows is refused, since it could be a row or a comment
  (``row-labels``, or a space after the #).
"""
