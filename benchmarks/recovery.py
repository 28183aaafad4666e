"""Recovery, forecasts and simulated reads, against real libraries."""

import tempfile
import time
from pathlib import Path

import numpy as np

import damagepath
from benchmarks.common import validation_data
from damagepath.consensus.stage import decoder_of, read_pool
from damagepath.forecast.reads import Request, simulation_of
from damagepath.stored import Stored

RATES = ["deletion_rate", "substitution_rate", "insertion_rate"]


def raw(name, out=None, **settings):
    folder = validation_data() / "raw-reads" / name
    designs = next(folder.glob("designs*"))
    return designs, damagepath.profile(designs, min([*folder.glob("R1*"), *folder.glob("reads*")]), out, **settings)


def timed(name, work):
    began = time.process_time()
    result = work()
    print(f"{name}: {time.process_time() - began:.1f} CPU s", flush=True)
    return result


def consensus(folder):
    results = raw("nanopore", folder)[1]
    decoder = decoder_of(Stored(folder), "library", read_pool(Stored(folder)), seed=1)
    counts = decoder.clusters.counts()
    print(
        "Nanopore, exact:",
        {k: f"{np.mean(decoder.read(k * (counts >= k))[0][counts >= k] == 0):.1%}" for k in (2, 4, 6, 10)},
    )
    timed("Its recovery", results.recovery)
    timed("Its forecast", lambda: results.table("forecast"))
    results = raw("iseq-trimmed", subsample=55_000)[1]
    row, found = results.recovery().iloc[0], results.table("consensus")["sequence"].str.len()
    print(
        f"iSeq: {row['designs'] - row['missing']} seen, {(found == 150).sum()} of the right length, {row['exact']} "
        "exact"
    )


def forecasts():
    for name, code in (
        ("dilution-series", {}),
        ("clean-dilution", {}),
        ("decoded-files", {"needed": 742, "corrects": 1}),
    ):
        results = damagepath.profile(
            validation_data() / name / "designs.fasta", samples=validation_data() / name / "samples.tsv", **code
        )
        real = results.recovery().merge(results.table("accounting"), on="library")
        curve = timed("The forecast", lambda results=results: results.table("forecast")).query("own_depth")
        for share in ("usable", "missing"):
            real[f"{share}, %"] = 100 * real[share] / real["designs"]
            real[f"{share} forecast"] = 100 * np.interp(
                np.log(real["molecules"]), np.log(curve["molecules"]), curve[share]
            )
        print(
            real.filter(regex="^library|molecules$|^usable$|verdict|%|forecast").round(1).to_string(),
            results.table("margins").to_string(),
            sep="\n",
        )


def likeness(folder):
    for name in ("miseq-pairs", "iseq-trimmed", "nanopore"):
        designs, results = raw(name, folder / name)
        real, count = results.table("accounting").iloc[0], len(results.table("designs"))
        simulation_of(folder / name, None, None, Request((real["assigned"] + real["fragments"]) / count)).write(
            folder / "r.fq.gz"
        )
        made = damagepath.profile(designs, folder / "r.fq.gz").table("accounting").iloc[0]
        print(name, [f"{made[rate] / real[rate] - 1:+.1%}" for rate in RATES], end=" ")
        print(*(f"{each['error_free']:.1%} {1 - each['designs_seen'] / count:.1%}" for each in (real, made)), sep="; ")
        timed(
            "A million reads",
            lambda name=name, count=count: simulation_of(folder / name, None, None, Request(1e6 / count)).write(
                folder / "r.fq.gz"
            ),
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        consensus(Path(scratch, "consensus"))
        forecasts()
        likeness(Path(scratch))
