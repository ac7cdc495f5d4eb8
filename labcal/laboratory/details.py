"""Setting up the laboratory and changing its details."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.dispatch import Signal

from labcal.accounts import people
from labcal.accounts.models import User
from labcal.accounts.roles import Role
from labcal.audit.actor import acting_as
from labcal.jobs.queue import announce
from labcal.laboratory.models import Laboratory

# For what a later app must store together with the change. All else follows as a job.
about_to_change = Signal()


@transaction.atomic
def update_laboratory(**details: Any) -> Laboratory:
    laboratory = Laboratory.current().locked()
    about_to_change.send(Laboratory, old=laboratory, changes=details)
    announce("laboratory changed", laboratory.store(details))
    return laboratory


@transaction.atomic
def set_up(username: str, full_name: str, password: str, **details: Any) -> User:
    """Create the first administrator together with the laboratory."""
    with acting_as(username):
        # The laboratory is locked first: that makes a simultaneous second set-up wait.
        update_laboratory(**details)
        if people.administrators().exists():
            raise ValidationError("This installation has an administrator already. Log in.")
        return people.create_person(
            password, username=username, full_name=full_name, role=Role.ADMINISTRATOR
        )
