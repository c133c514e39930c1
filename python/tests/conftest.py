import json
import os
import sys
from pathlib import Path

import prodrome
import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    folder = tmp_path / "a café"
    folder.mkdir()
    monkeypatch.chdir(folder)
    if Path(prodrome.__file__).is_relative_to(ROOT / "python"):
        monkeypatch.setenv("PYTHONPATH", str(ROOT / "python"))


@pytest.fixture(scope="session")
def data(tmp_path_factory):
    """One simulated subject of two hours, in six files."""
    settings = {
        "subjects": 1,
        "duration": "2h",
        "file_length": "20min",
        "channels": 2,
        "rate_hz": 64,
        "preictal": "5min",
    }
    return prodrome.simulate(tmp_path_factory.mktemp("data"), settings=settings)


@pytest.fixture
def config():
    return {
        "features": ["variance", "line_length"],
        "labels": {"preictal": "4min", "margin_before": "2min", "margin_after": "1min"},
        "alarms": {"span": "1min"},
        "scoring": {"sph": "1min", "sop": "5min", "lead_gap": "5min", "postictal": "1min"},
    }


@pytest.fixture
def script(data, config):
    """Writes a user's script, in which DATA and CONFIG are defined, and returns its command."""

    def write(text):
        head = f"import prodrome\nDATA = {str(data)!r}\nCONFIG = {json.dumps(config)}\n"
        Path("script.py").write_text(head + text)
        return [sys.executable, "script.py"]

    return write


@pytest.fixture
def real_features():
    if "PRODROME_SHARED" not in os.environ:
        pytest.skip("PRODROME_SHARED is not set")
    return Path(os.environ["PRODROME_SHARED"], "data", "chb01-features")
