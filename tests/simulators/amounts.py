"""qPCR of tubes whose decay is known."""

import numpy as np
import pandas as pd

TIMES = np.array([0, 2, 4, 7, 14, 21.0])
SHAPES = {
    "exponential": lambda time: np.exp(-0.2 * time),
    "two phases": lambda time: 0.9 * np.exp(-time) + 0.1 * np.exp(-0.08 * time),
}


def measured(shape, replicates, rng, scatter=0.2, speed=1.0, **columns):
    time = np.repeat(TIMES, replicates)
    amount = 80 * SHAPES[shape](time * speed) * rng.lognormal(0, scatter, len(time))
    return pd.DataFrame({**columns, "time": time, "amount": amount})
