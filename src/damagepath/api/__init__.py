"""Profiles and runs from Python."""
