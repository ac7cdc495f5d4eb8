"""Where a number came from: the kind of a record and its id, as in `assurance.check:7`.

A link is the record's key in the change log. It is never a page's address, which may change.
"""

INSTRUMENT = "register.instrument"
RECORD = "register.calibrationrecord"
SERIES = "acquisition.series"
REDUCTION = "acquisition.reduction"
RUN = "calibration.run"
TEMPLATE = "budgets.template"
CMC = "budgets.cmc"
CHECK = "assurance.check"
STUDY = "studies.study"


def link_to(kind: str, record_id: int | str) -> str:
    return f"{kind}:{record_id}"
