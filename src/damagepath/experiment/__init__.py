"""What every experiment has: its libraries, their depths, and the exposure."""
