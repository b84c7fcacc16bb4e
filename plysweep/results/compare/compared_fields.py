"""The fields of a comparison's rows. They stand apart because comparing loads NumPy and Arrow."""

_HEAD = ("by", "baseline", "value", "measure")
SUMMARY_FIELDS = (
    *_HEAD,
    *("pairs", "better", "equal", "worse", "unsolved"),
    *("gain_min", "gain_p10", "gain_median", "gain_mean", "gain_p90", "gain_max"),
    *("worst_id", "worst_baseline_id", "best_id", "best_baseline_id", "not_holding"),
)
PAIR_FIELDS = (*_HEAD, "before", "after", "gain", "id", "baseline_id", "holds", "baseline_holds")
