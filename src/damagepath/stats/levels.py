"""What it takes for a finding to be claimed, in any stage."""

# An opening makes up to six kinds of claim, and should have a false one in under 5 % of studies.
CLAIM_LEVEL = 0.005
# A smaller change in an error rate is within what alignment can bring about.
LEAST_RATE_CHANGE = 0.03
