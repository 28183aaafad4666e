"""Design files and their sequence features."""
