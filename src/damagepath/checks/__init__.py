"""Checks that say which pathways to believe."""
