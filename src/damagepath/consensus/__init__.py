"""Each design as a decoder would get it back from its reads. docs/recovery.md has the method."""
