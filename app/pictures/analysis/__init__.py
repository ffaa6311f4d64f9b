"""The report picture of an analysis.

`report.py` words the sheet, `panels.py` lays it out, and the others each draw panels of a `Scene`.
"""
