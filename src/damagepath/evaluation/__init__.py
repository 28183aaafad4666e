"""The paper's simulation study: each method, fitted to simulated tables and scored against their truth."""
