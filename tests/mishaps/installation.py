"""The only steps that the API cannot take: naming the laboratory, and giving out tokens."""

from tests.mishaps.laboratory import Laboratory
from tests.support.fixtures import PASSWORD


def open_laboratory():
    """For an empty, migrated database. Call it in a transaction, so that no job goes to Celery."""
    from rest_framework.test import APIClient

    from labcal.accounts.people import create_person
    from labcal.accounts.tokens import issue_token
    from labcal.jobs.runner import run_queued_jobs
    from labcal.laboratory.details import update_laboratory

    def api(role):
        person = create_person(PASSWORD, username=role, full_name=role.title(), role=role)
        return APIClient(HTTP_AUTHORIZATION=f"Bearer {issue_token(person, role)[1]}")

    update_laboratory(
        name="Simulated Laboratory", address="1 Kelvin Street", time_zone="Atlantic/Reykjavik"
    )
    return Laboratory(api, run_queued_jobs)
