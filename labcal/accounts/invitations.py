"""Links by which a person sets their own password: for a new account, or a forgotten password."""

import secrets
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import ValidationError
from django.core.mail import send_mail
from django.db import transaction
from django.urls import reverse

from labcal.accounts.models import User
from labcal.accounts.people import create_person, update_person
from labcal.accounts.roles import Role
from labcal.jobs.queue import enqueue

VALID_FOR = timedelta(seconds=settings.PASSWORD_RESET_TIMEOUT)


def password_link(user: User) -> str:
    """It works once: the token is tied to the password that it replaces."""
    token = default_token_generator.make_token(user)
    return settings.LABCAL_URL + reverse("password-set", args=[user.pk, token])


def is_mailed(user: User) -> bool:
    return bool(settings.MAIL_IS_SET_UP and user.email)


def mail_password_link(user_id: int) -> None:
    user = User.objects.get(pk=user_id)
    text = (
        f"Your LabCal user name is {user.username}. Choose your password within "
        f"{VALID_FOR.days} days:\n\n{password_link(user)}\n\n"
        "Any earlier password has ended. If you did not expect that, tell whoever is responsible "
        "for quality.\n"
    )
    send_mail("Choose your LabCal password", text, None, [user.email])


@transaction.atomic
def reset_password(user: User) -> User:
    """End the present password and its sessions; `password_link` then lets the person in."""
    user = user.locked()
    if not user.is_active or user.role == Role.INSTRUMENT:
        raise ValidationError("Only an active person's account has a password.")
    user = update_person(user, password=secrets.token_urlsafe(32), is_told=False)
    if is_mailed(user):
        enqueue(mail_password_link, user)
    return user


@transaction.atomic
def invite_person(**details: Any) -> User:
    return reset_password(create_person(secrets.token_urlsafe(32), **details))


def invited_by_link(user_id: int, token: str) -> User | None:
    user = User.objects.filter(pk=user_id, is_active=True).first()
    return user if default_token_generator.check_token(user, token) else None
