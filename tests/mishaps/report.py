"""The figures as Markdown, and one run explained."""

from statistics import fmean

from tests.mishaps import old_u
from tests.mishaps.catalogue import MISHAPS
from tests.mishaps.figures import grouped, is_wrong
from tests.mishaps.scoring import Error
from tests.mishaps.trial import violations


def _percent(share):
    return "–" if share is None else f"{100 * share:.1f} %"


def _table(title, headings, rows):
    lines = [f"| {' | '.join(map(str, row))} |" for row in rows]
    head = [f"| {' | '.join(headings)} |", "|---" * len(headings) + "|"]
    return "\n".join([f"## {title}", "", *(head + lines if lines else ["None."]), ""])


def _targets(figures):
    missed, known = figures.missed_targets(), old_u.recorded()
    compared = sum(run["case"] in known for run in figures.issued)
    rows = {
        "caught": (f"Stopped, of {len(figures.to_stop)} with a trace and over 2 U", "≥ 99 %"),
        "falsely_stopped": (f"Stopped, of {len(figures.sound)} sound runs", "≤ 1 %"),
        "coverage": ("Covered by U, in sound runs", "93 to 98 %"),
        "growth": (f"Growth of U where 0.1.0 was right: the worst row, {compared} runs", "≤ 10 %"),
    }
    return [
        (words, _percent(getattr(figures, name)), target, "MISSED" * (name in missed))
        for name, (words, target) in rows.items()
    ]


def _sound_rows(figures):
    growths = figures.growths()
    for key, shares in sorted(figures.coverages().items()):
        grew = [_percent(f(growths[key]) if growths[key] else None) for f in (fmean, max)]
        yield *key, len(shares), _percent(fmean(shares)), *grew, "yes" * (key in old_u.WAS_WRONG)


def _kinds(runs):
    for key, alike in grouped(runs, "mishap", "scenario").items():
        worst = max(alike, key=lambda run: run["error_in_u"])
        traces = "; ".join(f"{name} {size:g}" for name, size in worst["traces"].items())
        yield *key, len(alike), f"`{worst['case']}`", f"{worst['error_in_u']:.3g}", traces


def _size(pick, runs):
    if not runs:
        return ""
    run = pick(runs, key=lambda run: abs(run["size"]))
    unit = MISHAPS[run["mishap"]].unit_in(run["scenario"])
    return f"{run['size']:g} {unit}" if run["size"] else "yes"


def _sizes(figures):
    for key, runs in grouped(figures.spoilt, "mishap", "scenario").items():
        stopped = [run for run in runs if run["stopped_by"]]
        wrong = [run for run in runs if is_wrong(run) and not run["stopped_by"]]
        codes = ", ".join(sorted({code for run in stopped for code in run["stopped_by"]}))
        missed, hidden = ([r for r in wrong if bool(r["traces"]) == has] for has in (True, False))
        yield *key, len(runs), _size(min, stopped), _size(max, missed), _size(max, hidden), codes


def _unrevealed(figures):
    for (name,), runs in grouped(figures.traceless, "mishap").items():
        issued = [run for run in runs if not run["stopped_by"]]
        worst = max(issued, key=lambda run: run["error_in_u"], default=None)
        example = (f"`{worst['case']}`", f"{worst['error_in_u']:.3g}") if worst else ("", "")
        yield name, len(runs), len(issued), *example, MISHAPS[name].trace


def markdown(figures):
    worst = ["Worst", "Error ÷ U"]
    stops = ((f"`{run['case']}`", " ".join(run["messages"])) for run in figures.false_stops)
    sound = ["Scenario", "Value", "Runs", "Covered", "U grew", "At most", "0.1.0 was wrong"]
    kinds = ["Mishap", "Scenario", "Runs", *worst, "Traces, in their own U"]
    sizes = ["Smallest caught", "Largest missed", "Largest wrong without a trace", "Stopped by"]
    return "\n".join(
        [
            _table("Targets", ["Figure", "Measured", "Target", ""], _targets(figures)),
            _table("Sound runs", sound, _sound_rows(figures)),
            _table("Sound runs that were stopped", ["Run", "Why"], stops),
            _table("Sound runs over 2 U", kinds, _kinds(filter(is_wrong, figures.issued))),
            _table("Misses: a trace, over 2 U, and not stopped", kinds, _kinds(figures.misses)),
            _table(
                "Over 2 U with no trace in the records",
                ["Mishap", "Runs", "Not stopped", *worst, "What would show it"],
                _unrevealed(figures),
            ),
            _table("Sizes", ["Mishap", "Scenario", "Runs", *sizes], _sizes(figures)),
        ]
    )


def _readings(job, sound):
    unspoilt = (each.value for each in sound.readings + sound.checks)
    for each in job.readings + job.checks:
        moved = (each.value - next(unspoilt, each.value)) / each.per_unit
        at, named = each.point or f"{each.t_c:.3f}", f"{each.cell} {each.resistor} {each.bridge}"
        yield each.moment, each.channel, at, f"{each.value:.9g} {each.unit}", f"{moved:.4g}", named


def explanation(case, run):
    job, sound = case.job()[0], case._replace(mishap="").job()[0]
    story = [f"# {case}", "", f"{'Logged' if job.is_logged else 'Typed'}, with {job.details}."]
    story.append(f"Earlier certificates: {job.certificates or 'none'}.")
    if case.mishap:
        story += [f"Mishap: {run['what']}.", f"Trace: {MISHAPS[case.mishap].trace}"]
    story += [f"Stopped by: {', '.join(run['stopped_by']) or 'nothing'}.", *run["messages"], ""]
    readings = _readings(job, sound)
    errors = (
        (each.quantity, *(f"{number:.4g}" for number in (*each[1:], each.in_u)))
        for each in map(Error._make, run["errors"])
    )
    title = "Errors had it gone on, and its twin's U" if run["stopped_by"] else "Errors"
    return "\n".join(
        [
            *story,
            _table("Readings", ["Moment", "Channel", "At", "Value", "Moved by", "Named"], readings),
            _table("Redundancies", ["Name", "Violated, in its own U"], violations(job).items()),
            _table(f"{title}, in mK or 10⁻⁶", ["Value", "°C", "Error", "U", "Error ÷ U"], errors),
        ]
    )
