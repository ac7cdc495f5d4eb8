"""From the change log's name for whoever acted to their account."""

from labcal.accounts.models import User
from labcal.audit.actor import WORKER_FOR, responsible_actor

COMMAND_LINE = "the command line"


def account_of(actor: str) -> str:
    """The user name, whether they acted in person, through a token or through a worker."""
    return actor.removeprefix(WORKER_FOR).partition(" (token ")[0]


def acting_person() -> User | None:
    """None for the scheduler, the command line and the like."""
    return User.objects.filter(username=account_of(responsible_actor())).first()
