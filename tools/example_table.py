"""Write the simulated trial of docs/any-table.md: python -m tools.example_table trial.csv"""

import sys

from damagepath.simulate.paper import generate
from damagepath.simulate.settings import Setting

if __name__ == "__main__":
    table = generate(Setting("weak", censoring=0.3, p=1400), seed=1, replicate=0).round(4)
    table = table.assign(X=table["X"].map({0: "control", 1: "treated"}), status=table["status"].astype(int))
    table.rename(columns={"X": "arm"}).to_csv(sys.argv[1], index=False)
