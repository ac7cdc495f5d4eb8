"""A table's rows as lines of JSON that mean the same on SQLite and on PostgreSQL."""

import base64
import json
from collections.abc import Iterable, Iterator
from typing import Any

from django.db import connection, models
from django.db.models.functions import Cast

ROWS_AT_ONCE, BYTES_AT_ONCE = 1000, 10_000_000


def _fields(model: type[models.Model]) -> dict[str, models.Field]:
    return {str(field.column): field for field in model._meta.local_fields if field.concrete}


def column_names(model: type[models.Model]) -> list[str]:
    return list(_fields(model))


def _as_text(value: Any) -> str:
    """Times keep their microseconds, which Django's own encoder cuts."""
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def dump_rows(model: type[models.Model]) -> Iterator[bytes]:
    # JSON goes as its text, so that its null stays apart from the database's.
    columns = [
        Cast(field.name, models.TextField())
        if isinstance(field, models.JSONField)
        else field.attname
        for field in _fields(model).values()
    ]
    for row in model._base_manager.order_by("pk").values_list(*columns).iterator(ROWS_AT_ONCE):
        yield json.dumps(row, default=_as_text, separators=(",", ":")).encode() + b"\n"


def _batches(lines: Iterable[bytes]) -> Iterator[list[bytes]]:
    batch, size = [], 0
    for line in lines:
        batch.append(line)
        if (size := size + len(line)) >= BYTES_AT_ONCE or len(batch) == ROWS_AT_ONCE:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def load_rows(model: type[models.Model], columns: list[str], lines: Iterable[bytes]) -> int:
    """Replace the table's rows, and count them. No `save()` gets to alter or log one."""
    database, quoted = connection.cursor().db, connection.ops.quote_name
    table, fields = quoted(model._meta.db_table), [_fields(model)[name] for name in columns]
    insert = (
        f"INSERT INTO {table} ({', '.join(map(quoted, columns))}) "
        f"VALUES ({', '.join(['%s'] * len(columns))})"
    )

    def stored(field: models.Field, value: Any) -> Any:
        if value is None or isinstance(field, models.JSONField):
            return value
        return field.get_db_prep_save(field.to_python(value), database)

    def row(line: bytes) -> list[Any]:
        return [stored(*pair) for pair in zip(fields, json.loads(line), strict=True)]

    count = 0
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {table}")  # a migration may have put some in
        for batch in _batches(lines):
            cursor.executemany(insert, list(map(row, batch)))
            count += len(batch)
    return count


def last_id(model: type[models.Model]) -> int:
    """The highest id ever given. A deleted record's must not return: the change log names it."""
    key, table = model._meta.auto_field, model._meta.db_table
    if key is None:
        return 0
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [table])
        else:
            query = "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s)::regclass)"
            cursor.execute(query, [connection.ops.quote_name(table), key.column])
        given = cursor.fetchone()[0]
    highest = model._base_manager.aggregate(highest=models.Max("pk"))["highest"]
    return int(max(given or 0, highest or 0))


def set_last_id(model: type[models.Model], value: int) -> None:
    key, table = model._meta.auto_field, model._meta.db_table
    if key is None or not value:
        return
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, value])
        else:
            query = "SELECT setval(pg_get_serial_sequence(%s, %s), %s)"
            cursor.execute(query, [connection.ops.quote_name(table), key.column, value])
