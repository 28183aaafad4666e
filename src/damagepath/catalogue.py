"""Every figure's name, title and caption, by group. The workflow reads this, so it imports nothing."""

FIGURES = {
    "recovery": {
        "recovery": (
            "Usable designs against depth",
            "From samples of each library's own reads; a dot marks all of them, and the dotted part is extrapolated. "
            "A design is usable if its consensus has no more edits than the inner code mends.",
        ),
    },
    "forecast": {
        "forecast": (
            "Forecast for other molecules and depths",
            "From simulated reads. A line is dotted where it has more molecules or reads than were measured.",
        ),
    },
    "pathways": {
        "pathways": (
            "Significant pathways",
            "Each row is a path from the exposure, through one kind of damage, to failure. Width and colour "
            "follow the size of alpha times beta; red raises the hazard and blue lowers it.",
        ),
        "contributions": (
            "Relative contributions",
            "Each significant pathway's effect, as a share of the absolute effects of all selected mediators.",
        ),
        "coefficients": (
            "Coefficients",
            "Alpha, beta and their product for the significant pathways, with 95 % Wald intervals. "
            "Stars give the joint p-value: *** under 0.0001, ** under 0.001, * under 0.05.",
        ),
        "deletion_heatmap": (
            "Single-base deletions by context",
            "The effect of each selected deletion mediator, times 1,000. A star marks a significant one.",
        ),
    },
    "checks": {
        "effects": (
            "Total, direct and mediated effect",
            "With 95 % intervals. The corrected parts add up. The paper's way books as direct what the noise of "
            "the reads hides.",
        ),
        "site_slopes": (
            "How the exposure changes the rate at a site",
            "At baseline, given context, position and each oligo's quality. Only a context that changes beyond the "
            "rest of its type is a reason to avoid that context.",
        ),
        "storage": (
            "Error rates over time",
            "Errors per 100 sites in each library, with every oligo weighted alike throughout, and 95 % intervals "
            "from how libraries differ. The last panel shows whether oligos with more of the exposure gained "
            "or lost reads since baseline.",
        ),
        "composition": (
            "Composition against rate",
            "Each significant effect, split into the part that the number of sites explains and the part "
            "that a changed error rate at those sites explains, the latter with its 95 % interval.",
        ),
        "noise": (
            "Ageing against noise",
            "Analysed oligos past the failure threshold in each library, and the number expected at the "
            "same depths and numbers of molecules had nothing changed since baseline.",
        ),
        "selection": ("Oligos lost before the analysis", "What became of the designs, by exposure."),
    },
    "storage": {
        "conditions": (
            "What storage changed",
            "Against the baseline, with 95 % intervals from how libraries differ. Red marks a condition that is "
            "clearly worse than the best. The last panel is for one standard deviation of the exposure, over all "
            "follow-ups.",
        ),
        "shares": (
            "The exposure and the shares over time",
            "How much a design's share of the reads has changed since baseline, for one standard deviation of the "
            "exposure. Each dot is a library, a square is a control, and a ring marks a tube that is unlike its "
            "replicates. Up to 16 conditions are drawn.",
        ),
    },
    "decay": {
        "decay": (
            "DNA left over time",
            "On a log scale, where one exponential is a straight line, with 95 % intervals over tubes. A triangle is "
            "at the limit of detection. The dotted line marks the time at which the conditions are compared.",
        ),
    },
    "cohort": {
        "experiment": (
            "The experiment and its data",
            "Grey arrows show where each variable comes from, and blue ones the model. No read counts in both the "
            "mediators and the outcome.",
        ),
        "cohort_flow": ("Cohort flow", "From the designs to the analysed oligos, with this run's counts."),
        "survival": (
            "Survival by exposure",
            "Kaplan-Meier curves of the analysed oligos, with 95 % intervals. Failure is seen only at visits.",
        ),
        "threshold_grid": (
            "Thresholds",
            "Significant pathways at each admissible pair of tau and phi. The chosen pair is outlined.",
        ),
        "working_points": ("Working points", "The fit at each admissible pair, and at the chosen one."),
        "covariates": ("Exposure and covariates", "Over the oligos that passed coverage QC."),
    },
    "profile": {
        "overview": ("At a glance", "Each dot is a library, and a ring marks one that stands out."),
        "spectrum": (
            "The damage spectrum",
            "Errors per site in each trinucleotide, by the base that is hit, with 95 % intervals. An insertion counts "
            "at the base before it, and an indel that could lie at several places is shared among them. The "
            "text allows for where in the design a context lies, and these bars do not.",
        ),
        "error_bases": (
            "Errors by base",
            "What became of each base of the designs, in %. The last column has the deletions. The last row has the "
            "insertions, over all bases read.",
        ),
        "homopolymers": ("Errors by homopolymer length", "For each base of a run of that length, with 95 % intervals."),
        "distributions": (
            "Lengths and counts",
            "Shares of the deletions and of the reads. More reads with many errors than the Poisson line has mean "
            "that errors cluster in molecules or designs. An insert is an assigned read without its flanks.",
        ),
        "coverage_gc": ("Coverage against GC content", "For each tenth of the designs, with 95 % intervals."),
    },
    "reads": {
        "layout": (
            "What the reads are made of",
            "A typical read of each library and strand, from its first base to its last. Errors are counted only in "
            "the part of the design that was read.",
        ),
        "read_accounting": ("Read accounting", "What became of each library's sampled reads."),
        "coverage": ("Coverage", "The share of designs with at least a given number of assigned reads."),
        "error_rates": ("Error rates by library", "Bases deleted, substituted and inserted, per 100 read."),
        "error_positions": (
            "Errors by position",
            "Events per 100 reads at each base of the design. An ambiguous indel stands at its leftmost place.",
        ),
        "base_quality": (
            "Substitutions by base quality",
            "The substitution rate of the bases of each quality, and how many bases have it. The grey line is the "
            "rate of wrong calls that the sequencer itself expects; what stays at high quality is in the molecules.",
        ),
        "breaks": (
            "Where molecules broke",
            "Ends of fragments at each base of the design: reads too incomplete to be assigned, but surely of one "
            "design. A molecule that lacks under 30 % of its bases is assigned, with a deletion, and is not shown.",
        ),
    },
}
# Those that any run may have, and those that need the paper's model.
LIBRARY_GROUPS, MODEL_GROUPS = (
    ("recovery", "forecast", "reads", "profile", "storage", "decay"),
    ("pathways", "cohort", "checks"),
)


def figures_of(group: str) -> dict[str, tuple[str, str]]:
    """The group `counts` has those of the others that need no reads."""
    if group == "counts":
        return {
            "coverage": FIGURES["reads"]["coverage"],
            **{name: FIGURES["profile"][name] for name in ("coverage_gc", "overview")},
        }
    return FIGURES[group]
