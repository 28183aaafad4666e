"""Whole fits, with their held-out C-index, beside step 1 done plainly."""

from benchmarks.common import HEADER, measure
from damagepath import mediate
from damagepath.simulate.paper import generate
from damagepath.simulate.settings import SETTINGS, Setting

WARM_UP = generate(Setting(n=150, p=40), 0, 0)


def fit(table, options=None):
    mediate(table, "time", "status", "X", "M*", "Z*", **options or {})


def plain_step_one(table):
    """A 16-8 network for each mediator in turn, 300 epochs each."""
    import torch
    from torch import nn

    torch.set_num_threads(1)
    x, z, mediators = (torch.tensor(table.filter(like=role).to_numpy()).float() for role in "XZM")
    for mediator in mediators.T:
        network = nn.Sequential(nn.Linear(z.shape[1], 16), nn.ReLU(), nn.Linear(16, 8), nn.ReLU(), nn.Linear(8, 1))
        alpha = torch.zeros(1, requires_grad=True)
        optimiser = torch.optim.Adam([alpha, *network.parameters()], lr=0.01)
        for _ in range(300):
            optimiser.zero_grad()
            ((mediator[:, None] - alpha * x - network(z)) ** 2).mean().backward()
            optimiser.step()


if __name__ == "__main__":
    small, large = (generate(SETTINGS[name], 0, 0) for name in ("normal-n500-c20", "study_shaped-n6190-c77"))
    print(HEADER)
    measure("n = 500, p = 300: plain step 1", plain_step_one, small, warm_up=(small.iloc[:, :10],))
    for shape, table in (("n = 500, p = 300", small), ("n = 6,190, p = 320, tied times", large)):
        for name, options in (("tuned", {}), ("paper", {"preset": "paper"}), ("survHIMA", {"method": "survhima"})):
            measure(f"{shape}: {name}", fit, table, options, warm_up=(WARM_UP, options))
