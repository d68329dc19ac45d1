"""No message, summary or logged run shows the password of an address."""

import pytest

from treemine._core.passwords import redacted, without_passwords
from treemine._tracking import store


@pytest.mark.parametrize(
    ("uri", "shown"),
    [
        ("postgresql://me:ab/cd@db/runs", "postgresql://db/runs"),
        ("postgresql://me:ab?cd@db:5432/runs", "postgresql://db:5432/runs"),
        ("postgresql://db/runs?password=abcd", "postgresql://db/runs?password=***"),
        ("postgresql://me:ab@cd@db/runs", "postgresql://***"),
        ("postgresql://me:ab@c/d@db/runs", "postgresql://***"),
        ("mssql+pyodbc:///?odbc_connect=PWD%3Dabcd", "mssql+pyodbc:///?odbc_connect=***"),
        ("https://abcd@127.0.0.1:5000/", "https://127.0.0.1:5000/"),
        ("sqlite:////home/a@b/mlflow.db", "sqlite:////home/a@b/mlflow.db"),
        ("databricks", "databricks"),
    ],
)
def test_an_address_is_shown_without_its_secrets(uri, shown):
    assert redacted(uri) == shown
    assert without_passwords(f"cannot open {uri} now") == f"cannot open {shown} now"


def test_logged_parameters_hold_no_password(project, log):
    address = "https://me:ab/cd@127.0.0.1/data"
    client = store.connect(store.tracking_uri())
    job = client.get_run(log({"dataset.url": address}, sweep={"dataset.url": address}))
    for run in (job, client.get_run(job.data.tags[store.PARENT_TAG])):
        assert run.data.params["dataset.url"] == "https://127.0.0.1/data"
