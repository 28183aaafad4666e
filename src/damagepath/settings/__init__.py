"""The config's schema, and what each stage takes from it. The workflow reads this at start-up, so it imports little."""
