"""One module for each layout. Its `propose` gives the ways in which it could read a grid.

Each reading is scored by how probable the file's numbers are under it: as a sample of counts, as
the frequencies of one, or as unrelated columns. Names add to the score. This is the evidence:

- For a column of frequencies speak its name, pairs that do not repeat or that come in order, large
  numbers at the common pairs, and percentages beside it. Against it speak pairs that repeat all
  down the file, whatever the column is called, zeros in a list that skips cells, and steps like
  those of ids or rounds, up or down.
- For a two-way table without labels speak numbers that change gradually from line to line. Against
  it speak a long or narrow shape, an empty last row or column, and a column that numbers the rows.
- For one variable's frequencies, or two margins, speak values that each come once beside numbers
  that die away, and equal sums. Against them speak columns that were chosen, and a first column
  that looks like row numbers.

A close call goes to the usual reading, so that scripts keep their tables. Two lines of numbers are
pairs, unless they reach 20 and thin out. Three columns are a frequency list if the first two run
through small values and no pair comes twice. Other rectangles are tables. A reading in doubt comes
before a question or a refusal.
"""

from bhgof.reading.layouts import bare, labelled, lists, margins, outline

ALL = (labelled, lists, bare, outline, margins)
