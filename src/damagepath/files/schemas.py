"""The columns of every table through which stages meet. docs/tables.md says what they mean.

Columns may be added. Renaming, retyping or dropping one needs a new format version and a migration.
"""

import pyarrow as pa

FORMAT_VERSION = 1

_TYPES = {"text": pa.string(), "int": pa.int64(), "small": pa.int32(), "float": pa.float64(), "bool": pa.bool_()}
# A column is a float unless it says otherwise.
_COUNTS = (
    "library:text input:int sampled:int assigned:int ambiguous:int no_match:int too_short:int many_n:int "
    "unmerged:int reverse:int mean_distance error_free deletion_rate substitution_rate insertion_rate "
    "designs_seen:int simulated:bool fragments:int read_length:int unknown_share mean_quality poor_bases "
    "poor_substitutions short_ends:text short_ends_reason:text"
)
_COLUMNS = {
    "designs": """oligo:text sequence:text length:int gc max_homopolymer:int homopolymer_load:int entropy3
        gc_heterogeneity duplicate_of:text""",
    "reads": "read:int sequence:text quality:text",
    "alignments": """read:int status:text oligo:text strand:text distance:small start:small end:small
        design_start:small design_end:small""",
    "errors": """read:int oligo:text type:text position:small length:small placements:small ref:text alt:text
        quality:small""",
    "fragments": "read:int oligo:text strand:text kind:text start:small end:small",
    "unknown": "read:int oligo:text kind:text start:small end:small",
    "completed": "library:text read:int oligo:text distance:small completed_distance:small",
    "qualities": "library:text quality:int bases:int substitutions:int",
    "layout": """library:text strand:text strand_share part:int place:text kind:text shortest:int longest:int
        sequence:text name:text""",
    "counts": _COUNTS,
    "accounting": f"{_COUNTS} time role:text",
    "positions": "library:text type:text position:int errors:int reads:int",
    "distances": "library:text oligo:text distance:int reads:int",
    "predictors": "oligo:text",
    "split": "read:int oligo:text half:text distance:small",
    "coverage": "oligo:text library:text reads:int past_qc:bool",
    "spectrum": "oligo:text",
    "outcome": "oligo:text status:text time event:bool",
    "thresholds": """tau phi n:int events:int censoring baseline_failure_rate admissible:bool chosen:bool
        reason:text""",
    "covariates": "variable:text mean sd min max",
    "survival": "group:text time at_risk:int events:int survival low high",
    "pathways": """mediator:text screened:bool selected:bool alpha alpha_se beta beta_se effect effect_se
        effect_low effect_high hazard_ratio p_alpha p_beta p_joint p_adjusted significant:bool reason:text
        beta_added beta_added_se""",
    "diagnostics": "check:text column:text value p passed:bool note:text",
    "summary": """n:int events:int gamma gamma_se indirect indirect_se lambda c_index converged:bool
        mediators:int excluded:int screened:int selected:int significant:int exposure:text method:text
        preset:text ties:text level seed:int notes:text total total_se indirect_all indirect_all_se""",
    "adjustment": "oligo:text adjustment",
    "working_points": """tau phi n:int events:int censoring admissible:bool chosen:bool selected:int
        significant:int gamma indirect""",
    "comparison": "quantity:text published this_run",
    "composition": """mediator:text effect effect_composition effect_rate effect_rate_se p_rate
        p_rate_adjusted rate_significant:bool beta_excess p_specific_adjusted specific:bool""",
    "noise": """library:text time role:text oligos:int no_reads:int failing:int failing_expected
        new_failures:int new_expected""",
    "stability": "mediator:text fits:int selected significant effect_min effect_max",
    "sensitivity": "mediator:text analysis:text kind:text effect p_adjusted significant:bool",
    "selection": """group:text designs:int low_coverage:int baseline_failure:int analysed:int mean
        mean_past_qc mean_analysed""",
    "verdicts": """mediator:text effect verdict:text rate:bool stable:bool robust:bool specific:bool
        explanation:text""",
    "simulation_fits": """setting:text method:text replicate:int censoring gamma converged:bool
        true_found:int false_alpha_only:int false_beta_only:int false_neither:int null_alphas_rejected
        seconds gamma_covered:bool indirect_all_bias""",
    "simulation_effects": """setting:text method:text replicate:int mediator:text significant:bool error
        alpha_ratio covered:bool""",
    "simulation_results": """setting:text method:text metric:text mediator:text replicates:int value
        mc_error published""",
    "truth": "read:int oligo:text strand:text insert:text",
    "planted": "mediator:text slope factor",
}


def _field(column: str) -> pa.Field:
    name, _, kind = column.partition(":")
    return pa.field(name, _TYPES[kind or "float"])


SCHEMAS = {table: pa.schema(map(_field, columns.split())) for table, columns in _COLUMNS.items()}
