"""Figures and the HTML report. They read tables and compute no result."""
