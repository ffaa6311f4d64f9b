"""The solver, the readers and the pictures as plain Python calls. Users import them from `cavitymap`."""
