"""A group's tables and chart, with a row for each section whether or not it was fitted.

A header depends on every section, so they are gone through twice. `contents.py` first notes what they hold
between them. A layout, `full_table.py` or `short_table.py`, then gives each one's row, which `files.py` or
`workbook.py` writes and `chart.py` plots. Either pass can take the sections in batches, as the service does.
`by_name.py` chooses the layout and the format, and `in_memory.py` does it all for a list. `buildings.py`
gives each building a row, for the report, the workbook, the terminal and the page.
"""
