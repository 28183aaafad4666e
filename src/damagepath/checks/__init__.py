"""Checks of the pathways that the paper's method lists."""
