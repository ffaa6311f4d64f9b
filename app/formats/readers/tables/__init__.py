"""Outlines from tables: text, workbooks and JSON records. Start at `read.py`."""
