"""A private copy of a database to work on. SQLite reads it, as pycolmap writes to what it opens."""

import os
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import IO

from ._drafts import blamed_on, copy_from, hidden_name

_SIGNATURE = b"SQLite format 3\0"
_TABLES = ("cameras", "images", "keypoints", "matches", "two_view_geometries")
_LOG_FLAGS_OFFSET = 18
_NO_JOURNAL = "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF"
_CACHE_KB = 4_000  # small, so that most pages are written while the workers run
_MOST_VALUES = 999  # in a statement, before SQLite 3.32
_PAGES_IN_A_STEP = 1 << 14  # Ctrl-C is heard between steps


class DatabaseError(ValueError):
    """The database cannot be verified as it is. Nothing was written."""


def _has_log(path: Path) -> bool:
    return any(os.path.exists(f"{path}{suffix}") for suffix in ("-wal", "-journal"))


def _in_use(path: Path) -> DatabaseError:
    return DatabaseError(f"{path} is open in another program, such as COLMAP: close it first")


def _refuse_if_open_here(path: Path) -> None:
    """Locks do not hold within a process, and pycolmap brings an SQLite of its own."""
    for descriptor in Path("/proc/self/fd").glob("*"):
        with suppress(OSError):
            if descriptor.samefile(path):
                raise DatabaseError(f"{path} is open in this process: close it first")


def _connect(path: Path, how: str) -> closing[sqlite3.Connection]:
    return closing(sqlite3.connect(f"{path.as_uri()}?{how}", uri=True, timeout=0))


def fingerprint(path: Path) -> tuple[int, ...] | None:
    """It differs once anyone has written to the database, or has opened it with a log."""
    if not path.exists():
        return None
    status = path.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns, _has_log(path)


def make_replaceable(path: Path) -> None:
    """Folds in a log that a crash has left. SQLite would apply it to the next file of this name."""
    if not _has_log(path):
        return
    if path.exists():
        _refuse_if_open_here(path)
        with suppress(sqlite3.Error), _connect(path, "mode=rw") as connection:
            connection.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT")
        if _has_log(path):
            raise _in_use(path)
    else:
        raise DatabaseError(f"a log of an earlier {path} is left: remove {path.name}-* first")


def check_is_database(path: Path) -> None:
    if _has_log(path):
        _refuse_if_open_here(path)
    with open(path, "rb") as file:
        if file.read(len(_SIGNATURE)) != _SIGNATURE:
            raise DatabaseError(f"{path} is not a COLMAP database: it is no SQLite file")


def _copy(path: Path, copy: sqlite3.Connection, file: IO[bytes], target: Path) -> None:
    """Without a log, `immutable` keeps SQLite from leaving files of its own beside the input."""
    before, has_log = fingerprint(path), _has_log(path)
    with _connect(path, "mode=ro" if has_log else "immutable=1") as source:
        try:
            source.execute("BEGIN")  # one snapshot, whatever COLMAP writes meanwhile
            tables = tables_of(source)
        except sqlite3.OperationalError as error:
            raise DatabaseError(
                f"{path} cannot be read with its log ({error}): let COLMAP finish with it, "
                "or open and close it there once"
            ) from error
        if missing := [table for table in _TABLES if table not in tables]:
            raise DatabaseError(f"{path} is not a COLMAP database: it has no table {missing[0]}")
        if has_log:
            source.backup(copy, pages=_PAGES_IN_A_STEP, progress=lambda *_: None)
            return
    with open(path, "rb") as whole:  # without a log the file has all, and copies much faster
        try:
            copy_from(0, whole, file)
        except OSError as error:
            raise OSError(f"cannot write {target} as a copy of {path}: {error.strerror}") from error
    if fingerprint(path) != before:
        raise _in_use(path)


def tables_of(connection: sqlite3.Connection) -> set[str]:
    return {name for (name,) in connection.execute("SELECT name FROM sqlite_master")}


def insert_rows(
    connection: sqlite3.Connection, table: str, rows: Sequence[Sequence[object]]
) -> None:
    """A statement takes many, as each hands the GIL to the workers and waits to get it back."""
    if not rows:
        return
    row, most = f"({', '.join('?' * len(rows[0]))})", _MOST_VALUES // len(rows[0])
    for first in range(0, len(rows), most):
        some = rows[first : first + most]
        statement = f"REPLACE INTO {table} VALUES {', '.join([row] * len(some))}"
        connection.execute(statement, [value for values in some for value in values])


@contextmanager
def private_copy(path: Path, target: Path) -> Iterator[tuple[sqlite3.Connection, IO[bytes]]]:
    """A connection to the copy, and its file, which lies beside the target and has no name."""
    name = hidden_name(target)
    with ExitStack() as stack:
        try:
            with blamed_on(target):
                file = stack.enter_context(open(name, "x+b"))
            loader, copy = (stack.enter_context(closing(sqlite3.connect(name))) for _ in range(2))
        finally:
            name.unlink(missing_ok=True)
        copy.text_factory = lambda text: text.decode(errors="replace")
        try:
            loader.executescript(_NO_JOURNAL)
            _copy(path, loader, file, target)
            loader.close()
            # A file without a name can have no log, so its header must not ask for one.
            os.pwrite(file.fileno(), b"\1\1", _LOG_FLAGS_OFFSET)
            copy.executescript(f"{_NO_JOURNAL}; PRAGMA cache_size = -{_CACHE_KB}")
            yield copy, file
        except sqlite3.Error as error:
            if "disk is full" in str(error) or "I/O error" in str(error):
                raise OSError(f"cannot write {target}: {error}") from error
            raise DatabaseError(f"{path} is damaged, or not COLMAP's: {error}") from error
