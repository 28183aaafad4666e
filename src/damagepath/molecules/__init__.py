"""How many molecules a design's reads were copied from, and what follows from that for their noise."""
