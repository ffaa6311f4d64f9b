"""A result as ordered, labelled and formatted answers, which every front end draws."""
