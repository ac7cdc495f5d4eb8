"""Each person's choice of mail, and the secret address of their calendar."""

import hashlib
import secrets

from django.conf import settings
from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from instruments.assurance.mail import usual_choice
from instruments.assurance.models import Delivery, Subscription
from labcal.accounts.models import User
from labcal.accounts.roles import Role


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


def subscription_of(user: User) -> Subscription:
    stored = Subscription.objects.filter(user=user).first()
    return stored or Subscription(user=user, mail=usual_choice(user))


@transaction.atomic
def choose_mail(user: User, mail: str) -> Subscription:
    subscription = subscription_of(user.locked()).store({"mail": mail})
    for_digest = Delivery.objects.filter(user=user, attempts=0, is_escalation=False)
    if mail == Subscription.Mail.AT_ONCE:
        for_digest.update(send_at=timezone.now())
    elif mail == Subscription.Mail.NEVER:
        for_digest.delete()
    return subscription


@transaction.atomic
def new_calendar_address(user: User) -> str:
    """It replaces the person's earlier address. Only its hash is kept."""
    secret = secrets.token_urlsafe(32)
    subscription_of(user.locked()).store({"calendar_digest": _digest(secret)})
    return settings.LABCAL_URL + reverse("calendar", args=[secret])


@transaction.atomic
def revoke_calendar_address(user: User) -> Subscription:
    return subscription_of(user.locked()).store({"calendar_digest": ""})


def opens_calendar(secret: str) -> bool:
    subscription = Subscription.objects.filter(calendar_digest=_digest(secret)).first()
    return subscription is not None and subscription.user.has_role(Role.VIEWER)
