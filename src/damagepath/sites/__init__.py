"""Errors at each base of each design, and the model of their rate that the checks and the scores share."""
