"""Stress, displacement and lining forces in elastic ground, from a map."""
