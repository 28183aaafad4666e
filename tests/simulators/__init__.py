"""Worlds with a known truth for the tests and benchmarks, and a stand-in for ENA. They use none of the analysis."""
