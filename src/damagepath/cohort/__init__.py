"""Coverage QC, the A/B split, the spectrum, the outcome and the threshold grid."""
