"""`tuned`, `paper` and survHIMA, and their steps."""
