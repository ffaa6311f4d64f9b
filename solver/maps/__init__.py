"""The series of a map: its evaluation, its conformality and its distance from an outline."""
