"""The steps of the workflow. Each is a plain function from the tables of a folder to further tables in it."""
