"""Starts the solver, once or for many cases, and passes the outcome to `results` and `figures`."""
