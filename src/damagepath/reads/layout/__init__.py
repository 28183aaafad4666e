"""What the reads of a library have before and after their design."""
