"""Each read's design, and its errors."""
