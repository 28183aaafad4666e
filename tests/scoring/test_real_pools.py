"""Scores on real reads and real series."""

import pytest
from scipy.stats import mannwhitneyu

from damagepath import Scorer
from damagepath.scoring.lessons import auroc, loss_skill, motif_table
from damagepath.scoring.loss import learn_loss
from tests.scoring.real import counted_series, in_groups_of_four, model_folder, published_worst, sub_pools_left_out


@pytest.fixture(scope="module")
def dilution(validation_data, tmp_path_factory):
    folder = validation_data / "dilution-series"
    return Scorer(
        model_folder(tmp_path_factory.mktemp("model"), folder / "designs.fasta", folder / "copies1000.fasta.gz")
    )


def test_real_deletions_are_predicted_better_than_by_a_ridge_on_3_mers(validation_data, dilution, tmp_path):
    folder = validation_data / "raw-reads/nanopore"
    nanopore = Scorer(model_folder(tmp_path, folder / "designs.txt", folder / "reads.fasta.gz"))
    for scorer, ridge in ((dilution, 0.28), (nanopore, 0.52)):
        assert scorer.skill.set_index("measure")["correlation"]["deletions"] > ridge + 0.02


def test_scores_carry_over_to_a_sub_pool_that_was_left_out(dilution):
    found = sub_pools_left_out(dilution._model.errors)
    assert len(found) == 5 and (found > 0).all(axis=None) and found["ours"].mean() >= found["ridge"].mean()


def test_the_designs_that_pcr_loses_are_found_by_their_motifs(validation_data):
    """Gimpel et al. (2025) reach 0.880, and trace the loss to motifs that pair with the adapters."""
    folder = validation_data / "ageing-counts/pcr-cycles"
    learnt = learn_loss(counted_series(folder, folder.parent / "twist")[""])
    risk, worst = learnt.held_out.risk, published_worst(folder, learnt.series.designs["oligo"])
    area = mannwhitneyu(risk[worst], risk[~worst]).statistic / worst.sum() / (~worst).sum()
    assert area > 0.88 and auroc(risk, worst)[0] == pytest.approx(area)
    assert risk[risk > 0.1].mean() == pytest.approx(worst[risk > 0.1].mean(), abs=0.05)
    first = motif_table(learnt).iloc[0]
    assert "CGTGT" in first["motif"] and "first" in first["place"]
    chosen, at_random = in_groups_of_four(learnt.held_out.loss, worst)
    assert chosen < at_random / 2


def test_nothing_is_predicted_where_the_pool_was_kept_in_capsules(validation_data):
    series = counted_series(validation_data / "ageing-counts/preservatives")
    kept, skewed = (loss_skill(learn_loss(series[name])) for name in ("Imagene 85", "Sugars 65"))
    assert kept["high"] < 0.1 and kept["auroc_low"] < 0.5 < kept["auroc_high"]
    assert skewed["gc_rule"] < skewed["correlation"] < skewed["ceiling"] and skewed["p_libraries"] < 0.005
