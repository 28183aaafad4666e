# Figures published by Li, Wu and Zhang (2026). They are shown beside a run's own, and feed no computation.
# The runs are our reading of which libraries the paper used, with their days.
runs: { ERR12033803: 0, ERR12033811: 2, ERR12033815: 4, ERR12033819: 7 }
figures:
  Oligos past coverage QC: 6803
  Baseline failures: 613
  Oligos analysed: 6190
  Events: 1414
  Mediators selected: 22
  Significant pathways: 14
  Direct effect (gamma): 0.253
  Summed indirect effect: 0.166
  Lambda: 0.04
  Held-out C-index: 0.857
working_points:
  - { tau: 0.03, phi: 0.3, n: 6190, events: 1414, censoring: 0.7716 }
  - { tau: 0.05, phi: 0.15, n: 6020, events: 1341, censoring: 0.7772 }
  - { tau: 0.1, phi: 0.02, n: 6231, events: 4257, censoring: 0.3168 }
  - { tau: 0.1, phi: 0.025, n: 6323, events: 3633, censoring: 0.4254 }
  - { tau: 0.1, phi: 0.03, n: 6397, events: 3091, censoring: 0.5168 }
  - { tau: 0.1, phi: 0.05, n: 6567, events: 1465, censoring: 0.7769 }
