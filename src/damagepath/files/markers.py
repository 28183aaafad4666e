"""How a file tells that we made it."""

# Begins the name of each simulated read, so that no report can pass such reads off as real.
SIMULATED_PREFIX = "damagepath-simulated."
# Begins those that are never trimmed, so that a short one is a broken molecule.
UNTRIMMED_PREFIX = f"{SIMULATED_PREFIX}insert."
