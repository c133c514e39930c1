"""The manual's Python runs as it is written."""

import json
import re
from pathlib import Path

import numpy as np
import prodrome
import pytest
from sklearn.linear_model import LogisticRegression

ROOT = Path(__file__).resolve().parents[2]
BLOCK = re.compile(r"^```python\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [p for p in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")] if BLOCK.search(p.read_text())]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_block_runs(page):
    settings = {"layout": "chb-mit", "subjects": 1, "duration": "6h", "seizures": 4, "channels": 2}
    prodrome.simulate("data/chb-mit", settings=settings)
    prodrome.command("features", "baseline", "--data", "data/chb-mit", "--out", "features")
    if "out/folds" in page.read_text():
        prodrome.train("baseline", "features", "out", model="naive_bayes")
    names = {"json": json, "np": np, "prodrome": prodrome, "LogisticRegression": LogisticRegression}
    for block in BLOCK.findall(page.read_text()):
        exec(block, names)
    made = names["result"].scores if "result" in names else names["x"]
    assert len(made) > 0
