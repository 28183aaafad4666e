"""Whether a file can be read from the designs that come back, and at what depth. docs/recovery.md has the method."""
