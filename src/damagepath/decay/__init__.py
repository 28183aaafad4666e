"""How much DNA each condition keeps, and for how long. docs/decay.md has the method."""
