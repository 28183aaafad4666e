"""Limits on the input, well above real use. Past them a run stops at once rather than late."""

SHORTEST_DESIGN = 15
LONGEST_DESIGN = 2_000
MOST_DESIGNS = 2_000_000
MOST_DESIGN_BASES = 300_000_000
LONGEST_READ = 50_000
# Below this many events, no model is fitted.
MIN_EVENTS = 20
# The reads from which a library's layout is learnt.
SURVEY_READS = 4_000
# A library that has no more of its reads from the pool than this is a blank.
BLANK_SHARE = 0.02
