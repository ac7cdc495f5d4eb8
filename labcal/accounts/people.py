"""Creating and changing people's accounts."""

from typing import Any

from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest

from labcal.accounts.interventions import tell_holder
from labcal.accounts.models import User
from labcal.accounts.roles import Role


def administrators() -> QuerySet[User]:
    """Those who can log in and administer."""
    return User.objects.filter(role=Role.ADMINISTRATOR, is_active=True).exclude(
        password__startswith=UNUSABLE_PASSWORD_PREFIX
    )


def _set_password(user: User, password: str) -> None:
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise ValidationError({"password": error.messages}) from error
    user.set_password(password)


@transaction.atomic
def create_person(password: str = "", **details: Any) -> User:
    user = User(**details)
    _set_password(user, password)
    return user.store()


@transaction.atomic
def update_person(user: User, password: str = "", is_told: bool = True, **details: Any) -> User:
    """`is_told` is false where the holder hears of the new password in another way."""
    had_administrator = bool(administrators().select_for_update(no_key=True))
    user = user.locked()
    is_news = bool(password and is_told) or any(
        details.get(name, getattr(user, name)) != getattr(user, name)
        for name in ("email", "full_name")
    )
    if details.get("username", user.username) != user.username:
        raise ValidationError({"username": "The change log names people by it, so it is fixed."})
    if password:
        _set_password(user, password)
    user.store(details)
    if had_administrator and not administrators().exists():
        raise ValidationError("This is the last administrator. Appoint another one first.")
    if is_news:
        tell_holder(user, user)
    return user


def change_password(user: User, present: str, new: str) -> User:
    if not user.check_password(present):
        raise ValidationError({"present_password": "This is not your present password."})
    return update_person(user, new)


def attempted_username(request: HttpRequest, credentials: dict[str, str] | None) -> str:
    """What failed logins are counted by. Names match in any case, so the count must too."""
    return (credentials or request.POST).get("username", "").strip().lower()
