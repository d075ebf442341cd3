"""Draws figures and pages of what `results` has read. Nothing here starts the solver."""
