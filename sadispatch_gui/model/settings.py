"""How a system is to be solved."""

from dataclasses import dataclass, field
from typing import Literal

from sadispatch_gui.model.fields import about

Method = Literal["anneal", "classic", "local-search", "zoom-dp", "lambda"]
Effort = Literal["quick", "normal", "thorough"]

METHOD_NAMES: dict[Method, str] = {
    "anneal": "Annealing",
    "classic": "Classic annealing (1993)",
    "local-search": "Local search (1993)",
    "zoom-dp": "Zoom dynamic programming",
    "lambda": "Equal incremental cost",
}
PAPER_METHODS = ("classic", "local-search")
PAPER_SETTINGS = (
    "gamma",
    "cooling",
    "first_sigma",
    "final_sigma",
    "trials",
    "patience",
    "start_mw",
)


@dataclass(frozen=True, kw_only=True)
class Settings:
    method: Method = field(default="anneal", metadata=about("Method", "How to search."))
    seed: int | None = field(
        default=1,
        metadata=about("Seed", "The same seed repeats a run exactly. Empty draws a new one."),
    )
    effort: Effort = field(
        default="normal",
        metadata=about("Effort", "How long annealing searches. It does not affect the proof."),
    )
    proof: bool = field(
        default=True,
        metadata=about("Prove the result", "Bound the optimum from below by branch and bound."),
    )
    proof_seconds: float | None = field(
        default=None,
        metadata=about(
            "Proof effort",
            "Roughly how long the proof may try. Empty is 2 s, or the time limit if one is set.",
            "s",
        ),
    )
    time_limit: float | None = field(
        default=None,
        metadata=about("Time limit", "End the run after this long and keep the best so far.", "s"),
    )
    threads: int | None = field(
        default=None,
        metadata=about("Threads", "Empty uses every core. The dispatch does not depend on it."),
    )
    gamma: float = field(
        default=0.01,
        metadata=about("Step scale γ", "A trial's Gaussian step has deviation γσ, in MW."),
    )
    cooling: float = field(
        default=0.95,
        metadata=about("Cooling factor r", "Each iteration multiplies the temperature σ by r."),
    )
    first_sigma: float | None = field(
        default=None,
        metadata=about(
            "First temperature σ₁", "Empty estimates σ₁ by the paper's equation 15.", "$/h"
        ),
    )
    final_sigma: float = field(
        default=1.0,
        metadata=about("Final temperature σf", "The run ends at σf (equation 8).", "$/h"),
    )
    trials: int = field(
        default=1000,
        metadata=about("Trials per iteration m", "The number m of feasible trials at each σ."),
    )
    patience: int | None = field(
        default=None,
        metadata=about(
            "Iterations without improvement",
            "End after this many iterations k with no better dispatch. Empty never does.",
        ),
    )
    start_mw: tuple[float, ...] | None = field(
        default=None,
        metadata=about(
            "Starting loadings P",
            "One loading P per generator. Empty shares the demand by rating.",
            "MW",
        ),
    )
