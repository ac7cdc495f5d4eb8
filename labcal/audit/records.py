"""The base of every model whose changes are logged."""

import math
from collections.abc import Collection, Mapping
from typing import Any, ClassVar, Self

from django.core.exceptions import ValidationError
from django.db import connection, models, transaction

from labcal.audit.actor import current_actor
from labcal.audit.models import Change, OneByOneQuerySet

HIDDEN = "(hidden)"
ONLY_ID = 1


class Audited(models.Model):
    """Writes a `Change` in the same transaction as each save and delete."""

    audit_hidden: ClassVar[tuple[str, ...]] = ()
    audit_ignored: ClassVar[tuple[str, ...]] = ()

    objects = OneByOneQuerySet.as_manager()

    class Meta:
        abstract = True

    def save(self, **options: Any) -> None:
        if self.pk is None:  # most saves are of new records, which need not be read back
            with transaction.atomic(savepoint=False):
                super().save(**options)
                if change := self.creation():
                    change.save()
            return
        with transaction.atomic():
            before = self._stored_values()
            if before:
                self._refuse_if_frozen()
            super().save(**options)
            action = Change.Action.CHANGED if before else Change.Action.CREATED
            self._log(action, before, self._stored_values())

    def delete(self, *args: Any, **options: Any) -> tuple[int, dict[str, int]]:
        with transaction.atomic():
            self._refuse_if_frozen()
            self._log(Change.Action.DELETED, self._stored_values(), {})
            return super().delete(*args, **options)

    def store(self, values: Mapping[str, Any] | None = None) -> Self:
        """Apply `values`, check every rule of the model, and save."""
        for name, value in (values or {}).items():
            setattr(self, name, value)
        self.full_clean()
        self.save()
        return self

    def locked(self) -> Self:
        """This record as it is stored now, locked until the transaction ends."""
        return type(self)._base_manager.select_for_update(no_key=True).get(pk=self.pk)

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        not_finite = {}
        for field in self._meta.fields:
            if isinstance(value := getattr(self, field.attname), float):
                setattr(self, field.attname, float(value))  # Django cannot check numpy's floats
                if not math.isfinite(value):
                    not_finite[field.name] = "Enter a finite number."
        if not_finite:
            raise ValidationError(not_finite)
        super().clean_fields(exclude)

    def full_clean(self, *args: Any, **options: Any) -> None:
        # Django would go on to `clean()` with fields that are missing or of the wrong type.
        self.clean_fields(
            [
                f.name
                for f in self._meta.fields
                if isinstance(f, models.ForeignKey) and getattr(self, f.attname)
            ]
        )
        self.clean()
        self.validate_unique()
        # The database holds links and checks; `clean()` gives a check's refusal its words.
        for constraint in self._meta.constraints:
            if isinstance(constraint, models.UniqueConstraint):
                constraint.validate(type(self), self)  # type: ignore[attr-defined]

    def audit_subject(self) -> "Audited":
        """The record in whose history this one's changes belong."""
        return self

    @property
    def audit_key(self) -> str:
        return f"{self._meta.label_lower}:{self.pk}"

    def last_change_id(self) -> int | None:
        """Of the history that it belongs to. It serves as the record's version."""
        history = Change.objects.filter(subject=self.audit_subject().audit_key)
        return history.values_list("pk", flat=True).first()

    @property
    def is_frozen(self) -> bool:
        """Whether a record in this state may no longer be edited or deleted."""
        return False

    def _refuse_if_frozen(self) -> None:
        if type(self).is_frozen is not Audited.is_frozen and self.locked().is_frozen:
            raise ValidationError(f"{self} is final and cannot be changed.")

    def _logged_fields(self) -> list[models.Field]:
        return [
            f for f in self._meta.fields if not f.primary_key and f.name not in self.audit_ignored
        ]

    def _stored_values(self) -> dict[str, Any]:
        names = [field.name for field in self._logged_fields()]
        rows = type(self)._base_manager.select_for_update(no_key=True).filter(pk=self.pk)
        return dict(next(iter(rows.order_by().values(*names)), {}))

    def creation(self) -> Change | None:
        """The log's entry for a record that has just been inserted, not yet saved itself."""
        values = {field.name: field.value_from_object(self) for field in self._logged_fields()}
        return self._change(Change.Action.CREATED, {}, values)

    def _log(self, action: str, before: dict[str, Any], after: dict[str, Any]) -> None:
        if change := self._change(action, before, after):
            change.save()

    def _change(self, action: str, before: dict[str, Any], after: dict[str, Any]) -> Change | None:
        def stated(values: dict[str, Any], name: str) -> Any:
            return None if values.get(name) == "" else values.get(name)

        changed = [name for name in after or before if stated(before, name) != stated(after, name)]
        if not changed:
            return None

        def shown(values: dict[str, Any]) -> dict[str, Any]:
            return {
                name: HIDDEN if name in self.audit_hidden else values[name]
                for name in changed
                if name in values
            }

        return Change(
            actor=current_actor(),
            action=action,
            record_type=self._meta.label_lower,
            record_id=self.pk,
            record_label=str(self),
            subject=self.audit_subject().audit_key,
            before=shown(before),
            after=shown(after),
        )


class WriteOnce(Audited):
    """A record that is superseded by a new one, never edited."""

    class Meta:
        abstract = True

    @property
    def is_frozen(self) -> bool:
        return True


class Single(Audited):
    """Settings, of which an installation has one record."""

    class Meta:
        abstract = True

    @classmethod
    def current(cls) -> Self:
        """The stored record or, until it is first saved, one with the defaults."""
        # Read very often, and a filter would cost more than the rest of the query.
        return next(iter(cls._base_manager.all()), None) or cls(pk=ONLY_ID)

    def locked(self) -> Self:
        stored = type(self)._base_manager.select_for_update(no_key=True).filter(pk=ONLY_ID)
        if record := stored.first():
            return record
        if connection.vendor == "postgresql":  # there is no row to lock yet
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(hashtext(%s))", [self._meta.label])
        return stored.first() or type(self)(pk=ONLY_ID)
