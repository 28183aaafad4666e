"""The study's main result: the corrected effects, the site model, and the rules for what may be claimed."""
