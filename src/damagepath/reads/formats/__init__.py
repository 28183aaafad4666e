"""Read files in, and alignments out."""
