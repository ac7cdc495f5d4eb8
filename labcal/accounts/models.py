from typing import ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone

from labcal.accounts.roles import Role, covers
from labcal.audit.models import OneByOneQuerySet
from labcal.audit.records import Audited


class UserManager(BaseUserManager["User"]):
    def get_queryset(self) -> OneByOneQuerySet:
        return OneByOneQuerySet(self.model, using=self._db)

    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(username__iexact=username)


class User(Audited, AbstractBaseUser):
    """A person, or a program that has tokens and no password."""

    audit_hidden = ("password",)
    audit_ignored = ("last_login",)
    searched = ("username",)

    username = models.CharField(
        "user name", max_length=150, unique=True, validators=[UnicodeUsernameValidator()]
    )
    full_name = models.CharField(
        max_length=200, blank=True, help_text="As it is printed on certificates."
    )
    email = models.EmailField("e-mail", blank=True)
    role = models.CharField(max_length=20, choices=Role.choices, default=Role.VIEWER)
    is_active = models.BooleanField(
        "active", default=True, help_text="An inactive account can neither log in nor use a token."
    )

    objects: ClassVar[UserManager] = UserManager()  # type: ignore[assignment]

    USERNAME_FIELD = "username"
    EMAIL_FIELD = "email"

    class Meta:
        ordering = ["username"]
        constraints = [
            models.UniqueConstraint(
                Lower("username"),
                name="user_name_unique_in_any_case",
                violation_error_message="This user name is taken.",
            )
        ]

    def __str__(self) -> str:
        return self.full_name or self.username

    def has_role(self, role: str) -> bool:
        return self.is_active and covers(self.role, role)

    @property
    def acts_as(self) -> dict[str, bool]:
        """For templates: `user.acts_as.reviewer`."""
        return {role: self.has_role(role) for role in Role.values}


class Token(Audited):
    audit_hidden = ("digest",)
    audit_ignored = ("last_used_at",)

    user = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    role = models.CharField(max_length=20, choices=Role.choices)
    digest = models.CharField(max_length=64, unique=True)
    hint = models.CharField(max_length=16, help_text="The token's first characters.")
    created_at = models.DateTimeField(default=timezone.now)
    last_used_at = models.DateTimeField(null=True, blank=True)
    revoked_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.hint}… of {self.user.username}"

    def has_role(self, role: str) -> bool:
        return covers(self.role, role) and self.user.has_role(role)
