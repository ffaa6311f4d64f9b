"""From a table to its sections. `read.py` runs these steps:

1. Rows. `text` and `workbook` make rows of cells, within `limits` and `workbook_size`.
2. Header. `frame` finds the rows that look like points, and the header above them. `headers` gives each
   column a role by the words in `vocabulary`.
3. Columns. `columns` picks x and y, unless `other_forms` knows the headers for those of arcs, walls, angles
   or widths. The outcome is a `layout`.
4. Numbers. `body` parses those columns, and keeps account of every row that is no point.
5. Sections. `sections` divides the rows into `groups`, first `by_chainage` and then `by_label`. Where a label
   could as well name the parts of one outline, `shapes` decides.
6. Outlines. `arcs`, `polar`, `widths` or `space` turns each group into points. `labels` heeds what is said of
   single points, and `unused` warns of numbers that were not read.

A bad row, or a fault in the last step, spoils only its own section. Any other fault refuses the file.
"""
