"""Makes the benchmarks' inputs: configs, links to one subject's files, and simulations."""

import csv
import json
import re
from pathlib import Path
from typing import Any

from measure import ROOT, run_prodrome

# For boosting-2022, whose dataset has six.
SIX_CHANNELS = ["FP1-F7", "F7-T7", "T7-P7", "P7-O1", "FP1-F3", "F3-C3"]


def config_of(name: str) -> Any:
    """A paper's feature set, with its channels."""
    config = json.loads(re.sub(r"//.*", "", (ROOT / f"configs/{name}-features.json").read_text()))
    config.setdefault("dataset", {"channels": SIX_CHANNELS})
    return config


def options(name: str, *settings: str) -> list[str]:
    """What lets a paper's presets run on a simulated subject, and these settings."""
    channels = "dataset.channels=" + json.dumps(config_of(name)["dataset"]["channels"])
    return [f"--set={setting}" for setting in ("dataset.subjects=[]", *settings, channels)]


def files_of(data: Path) -> list[Path]:
    """`data` holds seizures.csv and one subject's folder."""
    files = sorted(data.resolve().glob("*/*.edf"))
    if len({file.parent for file in files}) != 1:
        raise SystemExit(f"{data} must hold one folder of EDF files")
    return files


def seizures_of(data: Path) -> list[dict[str, str]]:
    with (data / "seizures.csv").open() as table:
        return list(csv.DictReader(table))


def hours_in(file: Path) -> float:
    with file.open("rb") as edf:
        header = edf.read(256)
    return int(header[236:244]) * float(header[244:252]) / 3600


def link(files: list[Path], folder: Path) -> Path:
    folder.mkdir(parents=True)
    for file in files:
        (folder / file.name).symlink_to(file)
    return folder


def link_hours(data: Path, hours: int, folder: Path) -> Path:
    """A subject made of the first files of about an hour, without seizures."""
    files = [file for file in files_of(data) if abs(hours_in(file) - 1) < 0.05][:hours]
    if len(files) < hours:
        raise SystemExit(f"{data} must hold at least {hours} files of about an hour")
    (link(files, folder) / "seizures.csv").write_text("file,onset,end\n")
    return folder


def link_cohort(data: Path, names: list[str], folder: Path) -> Path:
    """The same subject under several names."""
    for name in names:
        link(files_of(data), folder / name)
    seizures = seizures_of(data)
    with (folder / "seizures.csv").open("w") as table:
        writer = csv.DictWriter(table, list(seizures[0]))
        writer.writeheader()
        writer.writerows(seizure | {"subject": name} for name in names for seizure in seizures)
    return folder


def simulate(build: Path, folder: Path, hours: int, seizures: int, *more: str) -> Path:
    """One subject with CHB-MIT's channels and rate, in files of an hour."""
    settings = ["subjects=1", "channels=22", f"duration={hours}h", f"seizures={seizures}"]
    options = [f"--set={setting}" for setting in (*settings, "file_length=1h", *more)]
    run_prodrome(build, "simulate", "--out", folder, *options, threads=2)
    return folder


def short_subject(build: Path, folder: Path) -> Path:
    """For the grids. Its effect is weak, since a solver is quick on classes that lie apart."""
    return simulate(build, folder, 8, 3, "effect=0.4")
