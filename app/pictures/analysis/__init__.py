"""The report picture of an analysis. `report.py` lays out the sheet, and the others each draw panels."""
