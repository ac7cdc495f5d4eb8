"""How far a standard resistor can be from its certified temperature without α or β."""

# A wire resistor's α can be 10 × 10⁻⁶/K, so even this much can be worth 1 × 10⁻⁶.
WITHOUT_ALPHA_WITHIN_K = 0.1
# Its β can be 0.6 × 10⁻⁶/K², which makes this worth 0.15 × 10⁻⁶.
WITHOUT_BETA_WITHIN_K = 0.5


def lacking_coefficient(alpha: float | None, beta: float | None, apart_k: float) -> str:
    """The one that a correction over `apart_k` needs and does not have, if any."""
    if alpha is None and apart_k > WITHOUT_ALPHA_WITHIN_K:
        return "α"
    return "β" if beta is None and apart_k > WITHOUT_BETA_WITHIN_K else ""
