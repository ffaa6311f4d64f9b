"""Programs for those who work on cavitymap. None is shipped."""
