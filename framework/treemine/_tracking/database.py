"""The database under an MLflow store: its address, and what must hold before MLflow opens it."""

import sqlite3
from collections.abc import Iterable
from contextlib import closing, suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from urllib.parse import quote, unquote

from treemine._core.errors import TreemineError

SQLITE = "sqlite:///"
ARTIFACTS = "mlruns"  #: the folder beside a SQLite file that holds its runs' files
_DIALECTS = ("sqlite", "postgresql", "mysql", "mssql")


class UnusableStoreError(TreemineError):
    """Opening this store would do harm. The text goes after the store's address."""


def sqlite_file(uri: str) -> Path | None:
    if not uri.startswith(SQLITE):
        return None
    path = uri.removeprefix(SQLITE).partition("?")[0]
    return Path(unquote(path) if _urls_are_quoted() else path).absolute()


def sqlite_uri(file: Path) -> str:
    special = "%?" if _urls_are_quoted() else ""
    return SQLITE + "".join(quote(char) if char in special else char for char in str(file))


@cache
def _urls_are_quoted() -> bool:
    """SQLAlchemy decodes `%25` in a database's name from 2.1 on. Asking it would import it."""
    return not version("sqlalchemy").startswith("2.0.")


def refuse_other_schema(uri: str) -> None:
    """MLflow upgrades an older database as it opens it, and the owner's MLflow then refuses it."""
    if uri.partition(":")[0].partition("+")[0] not in _DIALECTS:
        return
    import mlflow.store
    import sqlalchemy
    from alembic.runtime.migration import MigrationContext
    from alembic.script import ScriptDirectory

    try:
        engine = sqlalchemy.create_engine(uri, poolclass=sqlalchemy.NullPool)
    except ImportError as error:
        raise UnusableStoreError(
            f"its database driver, the Python module {error.name}, is not installed. Install "
            "it, or name another driver in the address, as in postgresql+pg8000://"
        ) from None
    except ValueError:  # its text would quote a part of the address, which may be the password
        raise UnusableStoreError(
            "it is not of the form DIALECT://USER:PASSWORD@HOST/NAME"
        ) from None
    with engine.connect() as connection:
        tables = sqlalchemy.inspect(connection).get_table_names()
        if not tables:
            return
        advice = "To use another, set MLFLOW_TRACKING_URI=sqlite:///treemine.db"
        if "experiments" not in tables:
            raise UnusableStoreError(f"it is not MLflow's database, and is left as it is. {advice}")
        heads = MigrationContext.configure(connection).get_current_heads()
    migrations = ScriptDirectory(str(Path(mlflow.store.__file__).with_name("db_migrations")))
    if list(heads) == migrations.get_heads():
        return
    older = set(heads) <= {one.revision for one in migrations.walk_revisions()}
    advice += (
        ". To upgrade this one, which the older MLflow will then refuse, back it up and run "
        "`mlflow db upgrade` with its address"
        if older
        else ", or upgrade MLflow here"
    )
    raise UnusableStoreError(
        f"it belongs to {'an older' if older else 'a newer'} MLflow than {mlflow.__version__}, "
        f"and is left as it is. {advice}"
    )


def repoint(file: Path, experiment: str, runs: Iterable[str]) -> None:
    """Records that the files of an experiment, and of these runs of it, lie beside `file`.

    MLflow has no call that changes either path, so this is the one place that writes to its
    tables. It runs only on a database that `refuse_other_schema` has let through.
    """
    here = file.parent / ARTIFACTS
    # A store that cannot be written is still read.
    with suppress(sqlite3.OperationalError), closing(sqlite3.connect(file, timeout=20)) as db, db:
        db.execute(
            "UPDATE experiments SET artifact_location = ? WHERE experiment_id = ?",
            (here.as_uri(), experiment),
        )
        db.executemany(
            "UPDATE runs SET artifact_uri = ? WHERE run_uuid = ?",
            [((here / run / "artifacts").as_uri(), run) for run in runs],
        )
