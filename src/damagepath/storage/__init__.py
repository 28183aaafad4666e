"""What storage itself changed."""
