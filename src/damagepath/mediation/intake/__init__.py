"""From a table to a sample that a method can fit."""
