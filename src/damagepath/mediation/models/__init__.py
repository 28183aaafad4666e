"""Cox models, networks and smooths, from which the methods are built."""
