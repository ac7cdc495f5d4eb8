"""Multiplying records inside the database, which takes seconds where entering them takes hours."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.models import Field, Max, Model

Ids = dict[type[Model], int]

# A copy gets its id appended to these, since no two records may share them.
DISTINCT_TEXTS = {
    "register.Customer.name",
    "register.Instrument.serial",
    "register.CalibrationRecord.certificate_number",
    "acquisition.Acquisition.receipt",
    "assurance.Alert.cause",
    "certificates.Certificate.number",
    "certificates.Certificate.public_key",
}
SUFFIX_LENGTH = 8
# People, settings and templates do not grow with the work.
FIXED = (
    *("accounts.", "auth.", "axes.", "budgets.", "contenttypes.", "laboratory.", "sessions."),
    *("assurance.Evaluation", "assurance.Policy", "assurance.Subscription", "audit.ChainEnd"),
    *("certificates.CertificateSettings", "jobs.Pulse", "web."),
)


def last_ids() -> Ids:
    return {
        model: model._base_manager.aggregate(last=Max("pk"))["last"] or 0
        for model in apps.get_models()
        if not model._meta.label.startswith(FIXED)
    }


def _copied_value(field: Field, before: Ids, after: Ids) -> str:
    """SQL for the column of copy number `copies.n`. Links among the originals are copied too."""

    def moved(column: str, model: type[Model]) -> str:
        stride = after[model] - before[model]
        return f"({column} + CASE WHEN {column} > {before[model]} THEN {stride} * n ELSE 0 END)"

    column = f'original."{field.column}"'
    if field.related_model in before:
        return moved(column, field.related_model)
    own_id = moved("original.id", field.model)
    if field.primary_key:
        return own_id
    if str(field) in DISTINCT_TEXTS:
        text = f"substr({column}, 1, {field.max_length - SUFFIX_LENGTH}) || '-' || {own_id}"
        return f"CASE WHEN {column} = '' THEN '' ELSE {text} END"
    if str(field) == "audit.Change.record_id":  # or each record would have a hundredfold history
        return f"{column} + 10000000 * CAST(n AS bigint)"
    if str(field) == "certificates.Certificate.sequence":
        return f"CASE WHEN {column} IS NOT NULL THEN {own_id} END"
    return column


def multiply_since(before: Ids, times: int) -> None:
    after = last_ids()
    grown = [model for model in after if after[model] > before[model] and times > 1]
    with transaction.atomic(), connection.cursor() as cursor:
        for model in grown:
            table, fields = model._meta.db_table, model._meta.concrete_fields
            key = model._meta.pk  # it may be a link, as from a drift status to its instrument
            columns = ", ".join(f'"{field.column}"' for field in fields)
            values = ", ".join(_copied_value(field, before, after) for field in fields)
            cursor.execute(
                "WITH RECURSIVE copies(n) AS "
                f"(SELECT 1 UNION ALL SELECT n + 1 FROM copies WHERE n < {times - 1}) "
                f"INSERT INTO {table} ({columns}) SELECT {values} "
                f"FROM copies CROSS JOIN {table} original "
                f"WHERE original.{key.column} > {before[key.related_model or model]}"
            )
        for statement in connection.ops.sequence_reset_sql(no_style(), grown):
            cursor.execute(statement)
        if connection.vendor == "postgresql":
            cursor.execute("ANALYZE")  # or the links are checked by plans made for empty tables


@contextmanager
def multiplied(times: int) -> Iterator[None]:
    """Every record that the block makes exists `times` times afterwards."""
    before = last_ids()
    yield
    multiply_since(before, times)
