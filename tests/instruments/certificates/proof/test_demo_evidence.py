"""Every certificate of the demo, as its customer gets it from a running service."""

import pytest

from tests.instruments.certificates.proof import judges
from tests.instruments.certificates.proof.forging import Bundle

pytestmark = pytest.mark.xdist_group("demo")


def _downloaded(demo, part):
    with demo.api("evidence-reader", "viewer") as api:
        listed = api.get("certificates/").json()
        assert listed["next"] is None
        sealed = [
            c for c in listed["results"] if c["status"] in ("issued", "superseded", "withdrawn")
        ]
        found = [Bundle(api.get(f"certificates/{c['id']}/{part}/").content) for c in sealed]
    assert len({each.statement.inputs.method for each in found}) == 5
    return found


@pytest.fixture(scope="module")
def bundles(demo):
    return _downloaded(demo, "evidence")


def test_every_bundle_verifies(bundles, differences):
    assert [differences(each) for each in bundles] == [{}] * len(bundles)


def test_no_customers_bundle_names_another_and_each_method_verifies(demo, differences):
    fetched = [(each.statement, each) for each in _downloaded(demo, "customer-evidence")]
    stated = [statement.particulars for statement, _ in fetched]
    for statement, evidence in fetched:
        own, text = statement.particulars.customer_name, evidence.all_text()
        others = [each for each in stated if each.customer_name not in ("", own)]
        names = {name for each in others for name in (each.customer_name, each.item.serial)}
        assert names and not [name for name in names if name in text]
    by_method = {statement.inputs.method: evidence for statement, evidence in fetched}
    assert [differences(each) for each in by_method.values()] == [{}] * len(by_method)


def test_the_demo_shows_the_validators_every_part_of_an_xml(bundles):
    parts = [
        *(f"*[@id='{key}']" for key in ("zeroCurrent.w", "stability.cycle2", "main.verdicts")),
        "dcc:reportAmendedSubstituted",
    ]
    files = [each["certificate.xml"] for each in bundles]
    assert [part for part in parts if not any(judges.find(x, f"//{part}") for x in files)] == []


def test_other_tools_accept_every_xml_and_seal(bundles, shared, tmp_path):
    for each in bundles:
        xml, pdf = each["certificate.xml"], each["certificate.pdf"]
        judges.check_schema(xml, shared)
        judges.check_ptb_accepts(xml)
        judges.check_units(xml)
        judges.check_numbers_are_printed(xml, pdf)
        assert "Signature is Valid" in judges.pdfsig(pdf, tmp_path)
