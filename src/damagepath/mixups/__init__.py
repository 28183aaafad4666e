"""Mishaps that an experiment's own data give away. docs/warnings.md has the rules."""
