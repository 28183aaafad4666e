"""Reads like a library's own, and the designs that other molecules and depths would give back.

docs/forecast.md has the method. The simulators that test this project share no code with it.
"""
