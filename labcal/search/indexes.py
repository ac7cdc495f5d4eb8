"""Indexes of the characters in the columns that models name in `searched`.

They hold no record, and differ by database. So they are outside the migrations: dropped before
them, since SQLite cannot alter a table under their triggers, and built after.
"""

import logging
from typing import Any

from django.apps import apps
from django.db import DatabaseError, connection, transaction
from django.db.models import Model

logger = logging.getLogger(__name__)

PREFIX = "search_"

# Each character and each two neighbours: "ab" becomes "A A AB B B", which is split at the spaces.
# The cost keeps PostgreSQL from working that out for row after row, as it would on a small table.
PAIRS = "search_pairs"
_DEFINE_PAIRS = (
    f"CREATE OR REPLACE FUNCTION {PAIRS}(text) RETURNS text[] LANGUAGE plpgsql IMMUTABLE STRICT "
    "PARALLEL SAFE COST 100 AS $$ BEGIN "
    r"RETURN string_to_array(regexp_replace(upper($1), '.', '\& \& \&', 'g'), ' '); END $$"
)

# With two spaces appended, every character begins a trigram.
_SQLITE_ADD = "INSERT INTO {index}(rowid, text) VALUES (new.id, new.{column} || '  ');"
_SQLITE_REMOVE = (
    "INSERT INTO {index}({index}, rowid, text) VALUES ('delete', old.id, old.{column} || '  ');"
)


def _gin(expression: str) -> str:
    # A list of pending entries would be read whole by every search.
    return f"CREATE INDEX {{index}} ON {{table}} USING gin ({expression}) WITH (fastupdate = off)"


_BUILD = {
    "postgresql": {
        "pairs": [_DEFINE_PAIRS, _gin(PAIRS + "({column})")],
        "triples": [
            "CREATE EXTENSION IF NOT EXISTS pg_trgm",
            _gin("upper({column}::text) gin_trgm_ops"),  # the expression of `icontains`
        ],
    },
    "sqlite": {
        "triples": [
            "CREATE VIRTUAL TABLE {index} USING fts5(text, content='', tokenize=trigram, "
            "columnsize=0)",
            "INSERT INTO {index}(rowid, text) SELECT id, {column} || '  ' FROM {table}",
            "CREATE TRIGGER {index}_insert AFTER INSERT ON {table} BEGIN " + _SQLITE_ADD + " END",
            "CREATE TRIGGER {index}_delete AFTER DELETE ON {table} BEGIN "
            + _SQLITE_REMOVE
            + " END",
            "CREATE TRIGGER {index}_update AFTER UPDATE OF {column} ON {table} WHEN old.{column} "
            "IS NOT new.{column} BEGIN " + _SQLITE_REMOVE + _SQLITE_ADD + " END",
        ],
        # Only a view: the trigrams in order, with the rows that hold them.
        "terms": ["CREATE VIRTUAL TABLE {index} USING fts5vocab({triples}, instance)"],
    },
}
_DROP = {
    "postgresql": ["DROP INDEX {index}"],
    "sqlite": [
        *(f"DROP TRIGGER IF EXISTS {{index}}_{event}" for event in ("insert", "delete", "update")),
        "DROP TABLE {index}",
    ],
}
_LIST = {
    "postgresql": "SELECT indexname FROM pg_indexes WHERE schemaname = current_schema()",
    "sqlite": "SELECT name FROM sqlite_master WHERE sql LIKE 'CREATE VIRTUAL TABLE%'",
}


def index_name(model: type[Model], column: str, kind: str) -> str:
    return f"{PREFIX}{model._meta.db_table}_{column}_{kind}"


def built_indexes() -> set[str]:
    with connection.cursor() as cursor:
        cursor.execute(_LIST[connection.vendor])
        return {name for (name,) in cursor.fetchall() if name.startswith(PREFIX)}


def _execute(statements: list[str], **names: str) -> None:
    with transaction.atomic(), connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement.format(**names))


def drop_indexes(**_: Any) -> None:
    for index in built_indexes():
        _execute(_DROP[connection.vendor], index=index)


def build_missing_indexes(**_: Any) -> None:
    built, grown = built_indexes(), set()
    columns = [
        (model, name) for model in apps.get_models() for name in getattr(model, "searched", ())
    ]
    try:
        for kind, statements in _BUILD[connection.vendor].items():
            for model, column in columns:
                if (index := index_name(model, column, kind)) not in built:
                    table, triples = model._meta.db_table, index_name(model, column, "triples")
                    _execute(
                        statements, index=index, table=table, column=f'"{column}"', triples=triples
                    )
                    grown.add(table)
    except DatabaseError as error:
        if connection.vendor == "sqlite":
            raise
        logger.warning("Search works, but may read every row. It needs pg_trgm: %s", error)
    for table in grown if connection.vendor == "postgresql" else ():
        _execute(["ANALYZE {table}"], table=table)
