import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from damagepath.cohort.coverage import passes_qc
from damagepath.cohort.describe import kaplan_meier
from damagepath.cohort.outcome import CohortReads, Distances
from damagepath.cohort.spectrum import damage_spectrum
from damagepath.cohort.split import split_reads
from damagepath.cohort.thresholds import threshold_grid
from damagepath.settings.stages import CoverageSettings, GridSettings
from tests.helpers import lifelines


def test_halves_are_random_disjoint_and_even_within_each_oligo():
    oligos = np.random.default_rng(0).integers(300, size=9000).astype(str)
    assigned = pd.DataFrame({"read": np.arange(9000), "oligo": oligos, "distance": 0})
    split = split_reads(assigned, seed=1)
    sizes = pd.crosstab(split["oligo"], split["half"])
    assert split["read"].equals(assigned["read"]) and set(sizes["A"] - sizes["B"]) == {-1, 0, 1}
    assert split.equals(split_reads(assigned, seed=1))
    assert 0.45 < (split["half"] == split_reads(assigned, seed=2)["half"]).mean() < 0.55


def test_coverage_qc_keeps_dropouts_and_is_inclusive():
    baseline, followups = np.array([20, 19, 20, 20, 20]), np.array([[30, 30, 29, 0, 30], [30, 30, 30, 0, 1]])
    assert list(passes_qc(baseline, followups, CoverageSettings.default())) == [True, False, False, True, False]


@pytest.mark.parametrize(
    "indels, expected",
    [
        ("spread", {"CAA_del": 1 / 6, "AAA_del": 1 / 6, "AAG_del": 1 / 6, "AGT_Ti": 1, "GTT_ins": 1 / 4}),
        ("left", {"CAA_del": 1 / 2, "AGT_Ti": 1, "GTT_ins": 1 / 2}),
    ],
)
def test_the_spectrum_counts_half_a_by_context(indels, expected):
    oligos = pd.DataFrame({"oligo": ["x"], "sequence": ["CAAAGTT"]})
    split = pd.DataFrame({"read": [0, 1, 2, 3], "oligo": [*"xxx", "dropped"], "half": list("AABA")})
    errors = [
        (0, "del", 1, 3),
        (0, "Ti", 4, 1),
        (1, "Ti", 4, 1),
        (1, "ins", 5, 2),  # its second place is the last base
        (1, "Tv", 0, 1),
        (1, "ins", -1, 1),
        (2, "delrun", 2, 1),
        (3, "Tv", 3, 1),
    ]
    batch = pa.RecordBatch.from_pandas(pd.DataFrame(errors, columns=["read", "type", "position", "placements"]))
    spectrum = damage_spectrum(oligos, split, [batch[:3], batch[3:]], [], indels).set_index("oligo").loc["x"]
    assert len(spectrum) == 320 and spectrum[spectrum > 0].to_dict() == pytest.approx(expected)


def cohort_of(histories):
    """Each history has the distances of half B, and of the follow-ups at times 2 and 7."""
    oligos = pd.DataFrame({"oligo": list(histories), "length": 100})

    def visit(k):
        rows = [(name, distance) for name, history in histories.items() for distance in history[k]]
        return Distances.of(pd.DataFrame(rows, columns=["oligo", "distance"]), oligos)

    libraries = pd.DataFrame(
        {"library": ["late", "early", "unaged"], "time": [7.0, 2.0, 0], "role": ["followup", "followup", "control"]}
    )
    return CohortReads(oligos, visit(0), libraries, {"early": visit(1), "late": visit(2)})


def test_the_outcome_is_strict_and_exact_at_both_boundaries():
    # 0.29 * 100 is 28.999... in floating point.
    fine, at_phi, past_phi = [29] * 100, [30] * 29 + [0] * 71, [30] * 30 + [0] * 70
    histories = {
        "at tau": (fine, fine, fine),
        "at phi": (at_phi, at_phi, at_phi),
        "recovers": (fine, past_phi, fine),
        "last visit": (fine, fine, past_phi),
        "dropout": (fine, [], fine),
        "baseline": (past_phi, fine, fine),
    }
    outcome = cohort_of(histories).outcome(0.29, 0.29)
    assert list(outcome["status"]) == ["analysed"] * 5 + ["baseline_failure"]
    assert list(outcome["time"][:5]) == [7, 7, 2, 7, 2]
    assert list(outcome["event"][:5]) == [False, False, True, True, True] and outcome.iloc[5, 2:].isna().all()


@pytest.mark.parametrize(
    "failures, events, censored, reason",
    [
        (75, 100, 325, ""),
        (0, 100, 400, ""),
        (76, 100, 324, "baseline"),
        (0, 99, 0, "99 events"),
        (0, 100, 401, "censored"),
    ],
)
def test_each_admission_criterion_at_its_edge(failures, events, censored, reason):
    kinds = [([9], [0], [0])] * failures + [([0], [0], [9])] * events + [([0], [0], [0])] * censored
    grid = threshold_grid(cohort_of(dict(enumerate(kinds))), (0.03, 0.3), GridSettings.default())
    row = grid[grid["chosen"]].iloc[0]
    assert len(grid) == 55 and row["admissible"] == (not reason) and reason in row["reason"]


def test_kaplan_meier_matches_lifelines():
    table, theirs = lifelines("tied")
    time, event = table["time"].to_numpy(), table["status"].to_numpy(bool)
    assert np.allclose(kaplan_meier(time, event, np.unique(time))["survival"], theirs["kaplan_meier"])
