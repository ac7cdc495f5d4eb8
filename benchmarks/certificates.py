"""Issuing a certificate with its annex, against WeasyPrint alone on the same HTML.

Exits with 1 if the ratio misses its target. It builds the demo on a throwaway SQLite
installation, and amends the SPRT's certificate in each round.
"""

import os
import sys
import tempfile
import time
from collections.abc import Callable
from typing import Any

import django

ROUNDS = 3
TARGET = 2


def cpu_s(task: Callable[..., Any], *arguments: Any, **options: Any) -> float:
    start = time.process_time()
    task(*arguments, **options)
    return time.process_time() - start


def measure() -> tuple[float, float, float]:
    from instruments.certificates.approval import approve_certificate
    from instruments.certificates.document.rendering import VARIANT, certificate_source
    from instruments.certificates.issue import issue_certificate
    from instruments.certificates.models import Certificate
    from instruments.certificates.review import submit_for_review
    from instruments.certificates.superseding import start_reissue
    from labcal.jobs.runner import run_queued_jobs
    from labcal.web.pdf import html_to_pdf

    of_sprt = Certificate.objects.filter(calibration__method="fixed_point", status="issued")
    rounds = []
    for _ in range(ROUNDS):
        old = of_sprt.latest("id")
        calibration = start_reissue(old, old.submitted_by, "amendment", "A benchmark")
        run_queued_jobs()
        draft = submit_for_review(calibration, old.submitted_by, has_annex=True)
        approving_s = cpu_s(approve_certificate, draft, old.reviewed_by)
        issuing_s = cpu_s(issue_certificate, draft.pk)
        source = certificate_source(of_sprt.get(pk=draft.pk).statement)
        alone_s = cpu_s(html_to_pdf, source.html, source.assets, pdf_variant=VARIANT)
        rounds.append((approving_s, issuing_s, alone_s))
    approving_s, issuing_s, alone_s = map(min, zip(*rounds, strict=True))
    return approving_s, issuing_s, alone_s


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(
            LABCAL_DATA=folder,
            DATABASE_URL="",
            REDIS_URL="",
            DJANGO_SETTINGS_MODULE="labcal.settings",
        )
        django.setup()
        from django.core.management import call_command

        from instruments.demo.build import build_demo

        call_command("migrate", verbosity=0)
        build_demo()
        approving_s, issuing_s, alone_s = measure()
    ratio, with_approval = issuing_s / alone_s, (approving_s + issuing_s) / alone_s
    print(f"Approval {approving_s:.2f} s, issue {issuing_s:.2f} s, WeasyPrint {alone_s:.2f} s")
    print(f"Ratio {ratio:.2f} (target: {TARGET}); with the approval {with_approval:.2f}")
    return int(ratio > TARGET)


if __name__ == "__main__":
    sys.exit(main())
