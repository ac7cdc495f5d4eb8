"""The sentences that 0.1.0 stored, letter for letter, become codes and read as they did."""

import json
from pathlib import Path
from zipfile import ZipFile

import pytest

from tests.support.service import Service, own_database

pytestmark = pytest.mark.xdist_group("assurance upgrade")

KEPT_BACKUP = Path(__file__).parents[2] / "formats" / "backup-0.1.0.zip"

HOLDS = {
    "Its series needs attention. Its equipment's records have changed. Reduce it again under "
    "“Change equipment”, or all checks that this holds back at once, on the instrument's page.": (
        "outdated_reduction"
    ),
    "Its series needs attention. The series is not in ohms. Name its standard resistor under "
    "“Change equipment”.": "not_in_ohms",
    "Its series needs attention. Its curve needs a look. Set or confirm its window first.": (
        "needs_a_look"
    ),
    "Its series needs attention. The series names no cell. Choose one under “Change equipment”.": (
        "no_cell"
    ),
    "Its series needs attention. The series has no measuring current. Enter it under "
    "“Change equipment”.": "no_current",
    "Its series needs attention. A thermometer is checked in a TPW cell or a gallium cell.": (
        "series_refused"
    ),
    "Cell {0} (5 %) has no immersion depth, so readings in it cannot be corrected. "
    "Edit the cell.": "no_depth",
    "Cell Ga\n7 has no gas pressure, so readings in it cannot be corrected. Edit the cell.": (
        "no_pressure"
    ),
    "Cell Ga-7 has no immersion depth and no gas pressure, so readings in it cannot be corrected. "
    "Edit the cell.": "no_depth_or_pressure",
    "Words that no version wrote, with {braces}.": "other",
    "no_cell": "other",
}
MISMATCHES = {
    "The instrument had no calibration on that day.": "no_calibration",
    "Certificate 12/A gives neither R(TPW) nor R₀.": "no_certified_r_tpw",
    "Certificate 12/A does not reach the gallium point.": "no_certified_gallium",
    "Certificate 12/A states no measuring current.": "no_certified_current",
    "The value is not corrected for the cell, and names none.": "uncorrected",
    "It is at 1.41421 mA and the certificate at 0 mA. Measure at two currents, or study the "
    "thermometer's self-heating.": "other_current",
    "W(Ga) is not corrected for its two cells.": "w_uncorrected",
    "W(Ga) is not at the certificate's current. Enter the two resistances instead.": (
        "w_at_other_current"
    ),
    "W(Ga) needs a TPW check within 3 days.": "no_tpw_check",
    "The resistor's temperature is not known.": "no_temperature",
    "It is at -1e-05 °C and the certificate at 23 °C. Enter the resistor's α.": "no_alpha",
    "It is at no mA and the certificate at 0 mA. Measure at two currents, or study the "
    "thermometer's self-heating.": "not_calculable",
}
# The reason, whether the check is from a series, and the code.
VOIDINGS = [
    ("A newer reading of its file superseded its series.", True, "superseded"),
    ("Its series belongs to another instrument.", True, "other_instrument"),
    ("The mantle was stuck", True, "by_a_person"),
    ("A newer reading of its file superseded its series.", False, "by_a_person"),
]
# On this day the backup's first instrument had its certificate.
CHECK = {
    "instrument_id": 1,
    "checked_on": "2026-01-15",
    "quantity": "r_tpw",
    "resistance_ohm": 25.32,
    "current_ma": 1,
    "is_corrected": True,
    "cell_correction_mk": 0,
    "has_quarantined": False,
    **dict.fromkeys(["note", "entered_by", "held_because", "void_reason"], ""),
}


def _rows_of_the_release():
    checks = [
        *({"held_because": text} for text in HOLDS),
        *({} for _ in MISMATCHES),
        *(
            {"void_reason": text, "series_id": 1 if of_series else None}
            for text, of_series, _ in VOIDINGS
        ),
    ]
    return {
        "assurance_check": [{**CHECK, **each, "id": pk} for pk, each in enumerate(checks, 1)],
        "assurance_comparison": [
            {"of_id": pk, "not_comparable_because": text, "record_id": 1}
            | {"is_step": False, "is_lead": False}
            for pk, text in enumerate([*HOLDS, *MISMATCHES], 1)
        ],
    }


def _write_backup(path):
    """A copy of the kept backup, whose tables of checks are empty, with those filled."""
    with ZipFile(KEPT_BACKUP) as kept:
        members = {name: kept.read(name) for name in kept.namelist()}
    manifest = json.loads(members["labcal-backup.json"])
    for name, rows in _rows_of_the_release().items():
        table = manifest["tables"][name]
        table |= {"rows": len(rows), "last_id": len(rows)}
        lines = (json.dumps([row.get(column) for column in table["columns"]]) for row in rows)
        members[f"tables/{name}.jsonl"] = "\n".join(lines)
    members["labcal-backup.json"] = json.dumps(manifest)
    with ZipFile(path, "w") as copy:
        for name, content in members.items():
            copy.writestr(name, content)


def as_upgraded():
    """This runs in the restored installation."""
    from instruments.assurance.evaluate import evaluate_laboratory
    from instruments.assurance.models import Alert, Check, DriftStatus
    from instruments.assurance.serializers import CheckSerializer
    from instruments.register.models import Characteristic

    checks = Check.objects.order_by("pk")
    state = {
        "checks": CheckSerializer(checks.all(), many=True).data,
        "holds": [check.held_because for check in checks.all()],
        "alerts": [(each.kind, each.urgency, each.tone) for each in Alert.objects.all()],
        "due": [str(each.check_due_on) for each in DriftStatus.objects.order_by("pk")],
    }
    evaluate_laboratory()
    held = checks.exclude(held_because="")
    sources = [check.audit_key for check in held]
    return state | {
        "held_after_evaluation": [check.check_drift.not_comparable_because for check in held],
        "published_again": Characteristic.objects.filter(source__in=sources).count(),
    }


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("upgrade")
    _write_backup(folder / "backup.zip")
    with own_database() as database:
        installation = Service(folder / "data", database)
        restored = installation.run("restore", folder / "backup.zip")
        assert restored.returncode == 0, restored.stderr
        return installation.evaluate("tests.instruments.assurance.test_upgrade.as_upgraded")


def test_each_sentence_gets_its_code_and_reads_as_before(upgraded):
    expected = [*HOLDS.items(), *MISMATCHES.items()]
    checks = upgraded["checks"][: len(expected)]
    assert [(c["not_comparable_because"], c["not_comparable_code"]) for c in checks] == expected


def test_exactly_the_held_checks_stay_held_and_nothing_is_published_again(upgraded):
    assert upgraded["holds"] == [*HOLDS.values(), *[""] * (len(MISMATCHES) + len(VOIDINGS))]
    assert upgraded["held_after_evaluation"] == list(HOLDS)
    assert upgraded["published_again"] == 0


def test_a_voiding_keeps_its_words_and_gets_its_code(upgraded):
    voided = [check for check in upgraded["checks"] if check["void_reason"] or check["void_code"]]
    assert [(c["void_reason"], bool(c["series"]), c["void_code"]) for c in voided] == VOIDINGS


def test_alerts_and_due_checks_are_as_they_were(upgraded):
    assert upgraded["alerts"] == [["check_due", 8, ""], ["calibration_due", 9, ""]]
    assert upgraded["due"] == ["2025-07-15", "2027-06-20"]
