"""API tokens. Only a token's SHA-256 is stored: it is random, so it needs no slow hash."""

import hashlib
import secrets
from datetime import timedelta

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from labcal.accounts.interventions import tell_holder
from labcal.accounts.models import Token, User
from labcal.accounts.roles import Role

PREFIX = "labcal_"
USE_NOTED_EVERY = timedelta(minutes=5)


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


@transaction.atomic
def issue_token(user: User, role: str) -> tuple[Token, str]:
    """A new token that acts as `user`, and its secret, which cannot be read again."""
    if not user.is_active:
        raise ValidationError(f"The account {user.username} is inactive.")
    if not user.has_role(role):
        raise ValidationError(
            f"{user.username} has the role {user.role}, so its token cannot have the role {role}."
        )
    secret = PREFIX + secrets.token_hex(24)
    token = Token(user=user, role=role, digest=_digest(secret), hint=secret[: len(PREFIX) + 4])
    token.store()
    if user.email and token.has_role(Role.REVIEWER):  # no other can approve or confirm
        tell_holder(user, token)
    return token, secret


@transaction.atomic
def account_named(name: str, role: str) -> User:
    """The account of this name; a new one has `role` and no password."""
    username = "-".join(name.split())
    if existing := User.objects.filter(username__iexact=username).first():
        return existing
    account = User(username=username, role=role)
    account.set_unusable_password()
    return account.store()


@transaction.atomic
def issue_program_token(name: str, role: str) -> tuple[Token, str]:
    account = account_named(name, role)
    if account.has_usable_password():
        raise ValidationError({"name": f"{account.username} is a person. Choose another name."})
    return issue_token(account, role)


@transaction.atomic
def revoke_token(token: Token) -> Token:
    token = token.locked()
    return token if token.revoked_at else token.store({"revoked_at": timezone.now()})


def find_token(secret: str) -> Token | None:
    token: Token | None = (
        Token.objects.select_related("user")
        .filter(digest=_digest(secret), revoked_at=None, user__is_active=True)
        .first()
    )
    now = timezone.now()
    if token and (token.last_used_at is None or now - token.last_used_at > USE_NOTED_EVERY):
        token.last_used_at = now
        token.save(update_fields=["last_used_at"])
    return token
