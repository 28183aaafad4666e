# A job that was killed is simply run again.
rerun-incomplete: true
# The workflow locks its output folder itself, with a lock that a killed run cannot leave behind.
nolock: true
scheduler: greedy
# At most this many downloads run at once.
resources:
  downloads: 2
