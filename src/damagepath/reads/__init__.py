"""Read files, subsampling, assignment, alignment and error calls."""
