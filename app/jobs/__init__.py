"""What the running service does with jobs, in order: check, admit, wait, sweep. It knows no HTTP."""
