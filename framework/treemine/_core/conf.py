"""Where the YAML files are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]

#: A wheel carries `conf/` inside the package; a checkout has it at the top level.
CONF = _PACKAGE / "conf" if (_PACKAGE / "conf").is_dir() else _PACKAGE.parents[1] / "conf"
