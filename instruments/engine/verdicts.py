"""A verdict in decimal arithmetic, with the digits from which a reader gets the same one."""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal

# Errors and a class's tolerances are judged to the microkelvin, far above any float's noise.
_JUDGED_DECIMALS = 6
_LEAST_TOLERANCE_DECIMALS = 3
_CONTEXT = Context(prec=700)  # enough for any float


@dataclass(frozen=True)
class Judgement:
    verdict: str
    error_text: str
    tolerance_text: str


def as_typed(number: float) -> str:
    """
    >>> as_typed(0.1 + 0.2), as_typed(5e-5), as_typed(2.0)
    ('0.3', '0.00005', '2')
    """
    return f"{Decimal(f'{number:.10g}'):f}"


def decimals_of(text: str) -> int:
    return len(text.partition(".")[2])


def _rounded(number: float, decimals: int) -> Decimal:
    # The noise goes first, or it would decide which way a half is rounded.
    clean = Decimal(f"{number:.{max(decimals, _JUDGED_DECIMALS) + 3}f}")
    return clean.quantize(Decimal(1).scaleb(-decimals), ROUND_HALF_UP, _CONTEXT)


def _verdict(margin: Decimal, band: Decimal, rule: str) -> str:
    if margin >= band:
        return "pass"
    if rule != "four_states" or margin < -band:
        return "fail"
    return "conditional pass" if margin >= 0 else "conditional fail"


def judged(
    error_k: float, usual_text: str, tolerance_k: float, is_typed: bool, band_k: Decimal, rule: str
) -> Judgement:
    """The error gets further digits until it stands on its true side of every limit.

    It is printed on a limit only if it lies there. `usual_text` is the error as its U rounds it,
    and a tolerance that `is_typed` keeps all its digits.

    >>> judged(1.004, "1.00", 1, True, Decimal(0), "simple")
    Judgement(verdict='fail', error_text='1.004', tolerance_text='1.000')
    >>> judged(1.1 - 0.1, "1.00", 1, True, Decimal(0), "simple")
    Judgement(verdict='pass', error_text='1.00', tolerance_text='1.000')
    """
    band = Decimal(0) if rule == "simple" else band_k
    limits = (band, Decimal(0), -band) if rule == "four_states" else (band,)
    least = max(_LEAST_TOLERANCE_DECIMALS, decimals_of(as_typed(tolerance_k)) if is_typed else 0)

    def figures(decimals: int) -> tuple[Decimal, Decimal]:
        return _rounded(error_k, decimals), _rounded(tolerance_k, max(decimals, least))

    def margin(decimals: int) -> Decimal:
        error, tolerance = figures(decimals)
        return tolerance - abs(error)

    def sides(decimals: int) -> list[Decimal]:
        return [margin(decimals).compare(limit) for limit in limits]

    usual = decimals_of(usual_text)
    finest = max(usual, _JUDGED_DECIMALS)
    needed = next(each for each in range(usual, finest + 1) if sides(each) == sides(finest))
    error, tolerance = figures(needed)
    return Judgement(_verdict(margin(finest), band, rule), f"{error:zf}", f"{tolerance:f}")
