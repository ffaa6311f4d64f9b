"""The default method, which needs no search: a linear solve, an FFT, and then refinement or a taper."""
