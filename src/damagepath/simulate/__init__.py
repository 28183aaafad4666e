"""The paper's data generator and the read simulator."""
