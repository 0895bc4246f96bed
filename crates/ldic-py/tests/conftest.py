import os
import subprocess
from collections.abc import Callable
from pathlib import Path

import pytest

os.environ["MPLBACKEND"] = "agg"


@pytest.fixture(scope="session")
def root(pytestconfig: pytest.Config) -> Path:
    return pytestconfig.rootpath


@pytest.fixture(scope="session")
def cli(root: Path) -> Callable[..., str]:
    """What the command line prints, or its error. `cargo test --workspace` builds it."""
    binary = root / os.environ.get("CARGO_TARGET_DIR", "target") / "debug" / "ldic"

    def run(*arguments: str) -> str:
        command = [binary, *arguments]
        result = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
        return result.stderr.removeprefix("error: ").strip() if result.returncode else result.stdout

    return run


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
