"""What one sequencing run shows of a pool: its errors, its coverage, and each of its designs."""
