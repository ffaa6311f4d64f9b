"""The work behind `cavitymap fit`, imported only once the command line has been parsed."""
