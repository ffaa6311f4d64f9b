"""The calculation sheet, a PDF for a design report. `contents` says what is on it, and `paper` sets it."""
