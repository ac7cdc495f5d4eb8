"""Runs inside an installation."""

from labcal.accounts.people import create_person
from labcal.accounts.tokens import issue_token
from labcal.laboratory.details import set_up
from tests.support.fixtures import PASSWORD

ROLES = ["technician", "reviewer"]


def set_up_with_tokens():
    set_up(
        "admin",
        "Test administrator",
        PASSWORD,
        name="Test Laboratory",
        address="1 Kelvin St",
        time_zone="Atlantic/Reykjavik",
    )
    return {
        role: issue_token(
            create_person(PASSWORD, username=role, full_name=f"Test {role}", role=role), role
        )[1]
        for role in ROLES
    }
