"""Loads the SQLite extension, which compresses a table's columns in place.

    connection = sqlite3.connect("chat.db")
    syllabary.sqlite.load(connection)
    connection.execute("SELECT syl_enable('messages', 'body')")
    connection.execute("SELECT syl_maintain()")

Every connection that uses a compressed table needs the call to load().
"""

from collections.abc import Callable

from syllabary import _native

__all__ = ["load"]

# SQLITE_DBCONFIG_ENABLE_LOAD_EXTENSION, which the module sqlite3 names from Python 3.12 on.
_MAY_LOAD = 1005


def load(connection: object) -> None:
    """Add Syllabary's SQL functions and tables to a connection of sqlite3 or APSW.

    It reads and writes nothing, and a second call does nothing. Loading other extensions is
    switched off afterwards, unless the driver can tell that it was on.

    Raises syllabary.Error if this Python was built without support for SQLite extensions.
    """
    if not hasattr(connection, "cursor"):
        raise TypeError(f"expected an SQLite connection, not {type(connection).__name__}")
    enable: Callable[[bool], None] | None = getattr(connection, "enable_load_extension", None)
    load_file: Callable[[str], None] | None = getattr(connection, "load_extension", None)
    if enable is None or load_file is None:
        raise _native.Error(
            "this connection cannot load SQLite extensions. Python's sqlite3 needs to be built "
            "with --enable-loadable-sqlite-extensions, as it is by Debian, Homebrew and "
            "conda-forge. Use such a Python, or a connection of the package apsw."
        )
    # The package's own library is the extension too, so the wheel holds the languages once.
    if hasattr(connection, "getconfig") and connection.getconfig(_MAY_LOAD):
        load_file(_native.__file__)
        return
    enable(True)
    try:
        load_file(_native.__file__)
    finally:
        enable(False)
