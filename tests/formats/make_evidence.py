"""Makes the evidence bundles of this version that are kept under test, from simulated files.

    python -m tests.formats.make_evidence

Run it once for a release that changes the format. A kept bundle is never made again.
"""

import os
import shutil
import sys
from pathlib import Path

import django


def main():
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"  # a throwaway data folder and key
    for variable in ("DATABASE_URL", "REDIS_URL", "LABCAL_SEAL_FILE", "LABCAL_TIMESTAMP_URL"):
        os.environ.pop(variable, None)
    django.setup()

    from django.core.management import call_command
    from django.db import transaction

    from instruments.certificates.proof import layout
    from instruments.certificates.proof.customer_bundle import keep_customer_bundle
    from labcal.accounts.people import create_person
    from labcal.laboratory.details import update_laboratory
    from tests.instruments.certificates.proof.examples import sprt_in_a_bath
    from tests.support.certificates import issued
    from tests.support.fixtures import PASSWORD

    whole = Path(__file__).with_name(f"evidence-{layout.VERSION}.zip")
    customers = whole.with_name(f"customer-{whole.name}")
    if whole.exists() and customers.exists():
        sys.exit(f"{whole.name} exists, and customers hold bundles like it. It must stay.")
    call_command("migrate", verbosity=0)
    with transaction.atomic():
        update_laboratory(name="Test Laboratory", address="It does not exist", is_demo=True)
        by = create_person(PASSWORD, username="t", full_name="Test technician", role="technician")
        certificate = issued(sprt_in_a_bath(by))
        made = keep_customer_bundle(certificate, certificate.evidence)
    for target, file in {whole: certificate.evidence, customers: made.file}.items():
        if not target.exists():
            shutil.copyfile(file.path, target)
            print(f"{target.name}: {certificate.heading.seal_fingerprint}")


if __name__ == "__main__":
    main()
