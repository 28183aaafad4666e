"""Tables, reads and counts with a known truth. Nothing here imports the analysis that it is to test."""
