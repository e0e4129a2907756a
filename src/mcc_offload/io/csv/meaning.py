"""What a table's rows and columns stand for. Its headings decide that, and its shape only if it has none."""

from mcc_offload.errors import InputError, warn
from mcc_offload.io.csv.header import numbers_rows
from mcc_offload.io.csv.labels import Side, labels_of
from mcc_offload.io.csv.layout import Table
from mcc_offload.io.csv.names import (
    STATION,
    USER,
    are_a_series,
    coordinate_named,
    is_one_of,
    key_named,
    places_of,
)
from mcc_offload.model.scenario_checks import PER_USER, TASK

ROWS_AND_COLUMNS = (
    "a table needs a row for each cell and a column for each user, "
    "or a row for each user and a column that is headed by the key"
)


def narrowed(table: Table, key: str) -> Table:
    """The part of a table that holds a key's values: of a list of several quantities, one column."""
    if places_of(key, table.vacant) and not places_of(key, table.columns.names):
        raise InputError(f"its column for {key} holds no values")
    if table.columns.are(f"{USER}|{STATION}") or not _lists_quantities(table.columns, key):
        if len(table.values) < 2 or not _lists_quantities(table.rows, key):
            return table
        table = table.transposed()
    names = table.columns.names
    places = places_of(key, names)
    if len(places) != 1:
        raise InputError(
            f"{'several' if places else 'none'} of its headings, {listed(names)}, "
            f"{'name' if places else 'names'} {key}; give that name to the one that is meant"
        )
    if key in (*PER_USER, "present") and any(is_one_of(STATION, name) for name in names):
        raise InputError(f"says which cell each row is in, which is not read; {ROWS_AND_COLUMNS}")
    at = places[0]
    # Of the other columns, only one of units says anything about this one; a name does not.
    of_units = [after for after in range(at + 1, len(names)) if is_one_of("unit", names[after])][:1]
    are_names = [is_one_of(f"{USER}|id|name", one.heading) for one in table.rows.labels]
    labels = [
        [row[after].text for after in of_units]
        or [text for text, is_name in zip(texts, are_names, strict=True) if not is_name]
        for row, texts in zip(table.values, table.rows.texts, strict=True)
    ]
    return only_columns(table._replace(rows=table.rows._replace(texts=labels)), places)


def only_columns(table: Table, places: list[int]) -> Table:
    """These columns of a list. Any other that names no quantity may still say whose each row is."""
    spare = [
        labels_of((row[at].text for row in table.values), name, names_words=True, spare=True)
        for at, name in enumerate(table.columns.names)
        if at not in places and not (key_named(name) or coordinate_named(name))
    ]
    return table._replace(
        values=[[row[at] for at in places] for row in table.values],
        rows=table.rows._replace(labels=table.rows.labels + spare),
        columns=Side([table.columns.texts[at] for at in places], [], []),
    )


def check_cells_by_users(table: Table, key: str) -> None:
    """For a table that is read as [cell][user] because it has several rows and columns."""
    if table.rows.are(USER) or table.columns.are(STATION):
        unnamed = f", and none of its headings names {key}" * (not are_a_series(table.columns.names))
        raise InputError(f"has its users in rows or its cells in columns{unnamed}; {ROWS_AND_COLUMNS}")
    is_said = table.rows.are(STATION) or table.columns.are(USER)
    if table.rows.nouns and table.columns.nouns and not is_said:
        warn(
            f"its rows, such as {table.rows.names[0]!r:.40}, are read as cells, and its columns as users; "
            "to confirm this, label the rows 'cell 1', 'cell 2' and so on"
        )


def warn_of_unlike_columns(table: Table, each: str) -> None:
    """For a table whose every column is read as one of `each`, such as a user."""
    names = table.columns.names
    first, others = [row[0] for row in table.values], [cell for row in table.values for cell in row[1:]]
    if len(names) > 1 and not are_a_series(names):
        warn(
            f"its columns, {listed(names)}, are each read as one {each}. To confirm this, head them "
            f"'{each} 1', '{each} 2' and so on"
        )
    elif len(names) > 1 and not any(names) and numbers_rows(first, others):
        warn(
            f"its first column counts the rows, but is read as the values of one {each}. "
            "A row of headings settles this"
        )


def _lists_quantities(side: Side, key: str) -> bool:
    """Whether its names are those of quantities. One column may have any name but another key's."""
    names = side.names
    if len(names) == 1:
        # Over a speed or a power, "cycles" and "uplink" do not mean a task's.
        named = key_named(names[0])
        return bool(named) and (named not in TASK or key in (*TASK, "deadline")) and "backhaul" not in key
    return not are_a_series(names) and bool(places_of(key, names) or any(map(key_named, names)))


def listed(names: list[str]) -> str:
    return f"{', '.join(map(repr, names)):.200}"
