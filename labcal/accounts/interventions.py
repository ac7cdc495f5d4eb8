"""What others have done to an account that could let them act as its holder.

An administrator who resets a password sees the link, so nothing can prove who chose the next one.
LabCal therefore tells the holder, and whoever reads the record of what the account approved.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.core.mail import send_mail
from django.db.models import Q
from django.utils import timezone

from labcal.accounts.actors import COMMAND_LINE, account_of
from labcal.accounts.models import Token, User
from labcal.audit.actor import responsible_actor
from labcal.audit.models import Change
from labcal.jobs.queue import enqueue
from labcal.laboratory.models import Laboratory

RECENT = timedelta(days=30)
_DEEDS = {
    "created": "created",
    "first_password": "gave the first password to",
    "password": "set or reset the password of",
    "email": "changed the e-mail address of",
    "full_name": "changed the printed name of",
    "token": "made a token for",
}


@dataclass(frozen=True)
class Intervention:
    entry: int  # in the change log
    at: datetime
    by: str
    account: str
    code: str
    is_takeover: bool  # it replaced what the holder had, where others only set the account up
    knows_password: bool  # the password has not been changed since

    @property
    def is_recent(self) -> bool:
        return self.at > timezone.now() - RECENT

    @property
    def sentence(self) -> str:
        day = timezone.localdate(self.at, Laboratory.current().zone)
        since = ", and its password has not been changed since" if self.knows_password else ""
        return f"On {day}, {self.by} {_DEEDS[self.code]} the account {self.account}{since}."


def _is_first_password(entry: Change, creation: Change, passwords: list[Change]) -> bool:
    """An invitation resets the password at once, and the command line creates none."""
    is_invitation = (entry.pk, entry.actor) == (creation.pk + 1, creation.actor)
    return passwords[1:2] == [entry] and (is_invitation or creation.actor == COMMAND_LINE)


def _codes(entry: Change, creation: Change, passwords: list[Change]) -> list[str]:
    if entry.record_type == Token._meta.label_lower:
        return ["token"]
    if entry == creation:
        return ["created"]
    codes = [name for name in ("email", "full_name") if name in entry.after]
    if "password" in entry.after:
        is_first = _is_first_password(entry, creation, passwords)
        codes.append("first_password" if is_first else "password")
    return codes


def interventions_in(user: User) -> list[Intervention]:
    """Of each kind and by each person, the latest. The change log has them all."""
    tokens = Q(
        record_type=Token._meta.label_lower,
        record_id__in=user.tokens.values("pk"),
        action=Change.Action.CREATED,
    )
    account = Q(record_type=User._meta.label_lower, record_id=user.pk)
    entries = list(Change.objects.filter(account | tokens).order_by("id"))
    actors = {account_of(entry.actor) for entry in entries}
    people = {
        COMMAND_LINE,
        *User.objects.filter(username__in=actors).values_list("username", flat=True),
    }
    passwords = [entry for entry in entries if "password" in entry.after]
    latest = {}
    for entry in entries:
        by = account_of(entry.actor)
        for code in _codes(entry, entries[0], passwords) if by in people else ():
            # An administrator who renames themselves would approve under another's name.
            if by == user.username and code != "full_name":
                continue
            sets_password = code in ("created", "first_password", "password")
            latest[by, code] = Intervention(
                entry=entry.pk,
                at=entry.at,
                by=by,
                account=user.username,
                code=code,
                is_takeover=code == "password" or bool(entry.before.get(code)),
                knows_password=(
                    sets_password and passwords[-1:] == [entry] and user.has_usable_password()
                ),
            )
    return sorted(latest.values(), key=lambda each: each.entry)


def people_behind(name: str) -> set[str]:
    """The account, whoever intervened in it, whoever intervened in theirs, and so on."""
    found, waiting = {name}, {name}
    while waiting:
        users = User.objects.filter(username__in=waiting)
        waiting = {each.by for user in users for each in interventions_in(user)} - found
        found |= waiting
    return found


def namesakes(user: User) -> set[str]:
    """The other accounts that a certificate would print under the same name."""
    printed = str(user).casefold().split()
    others = User.objects.exclude(pk=user.pk)
    return {each.username for each in others if str(each).casefold().split() == printed}


def tell_holder(user: User, changed: User | Token) -> None:
    """Call it just after `changed` is saved, if that is news to its holder."""
    if settings.MAIL_IS_SET_UP and account_of(responsible_actor()) != user.username:
        enqueue(mail_holder, Change.objects.filter(subject=changed.audit_key).first())


def mail_holder(change_id: int) -> None:
    entry = Change.objects.get(pk=change_id)
    if entry.record_type == Token._meta.label_lower:
        user, codes = Token.objects.get(pk=entry.record_id).user, ["token"]
    else:
        user = User.objects.get(pk=entry.record_id)
        codes = [code for code in _DEEDS if code in entry.after]
    # The address as it was: a new one may be that of whoever changed it.
    later = Change.objects.filter(subject=user.audit_key, pk__gte=entry.pk, before__has_key="email")
    address = moved.before["email"] if (moved := later.last()) else user.email
    if address:
        deeds = " and ".join(_DEEDS[code] for code in codes)
        text = (
            f"In LabCal, {account_of(entry.actor)} {deeds} your account {user.username}.\n\n"
            "If you did not expect that, tell whoever is responsible for quality. Whatever is "
            f"approved in your name after it is listed at {settings.LABCAL_URL}/approval-notes/\n"
        )
        send_mail("Somebody changed your LabCal account", text, None, [address])
