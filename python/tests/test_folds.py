import re
from pathlib import Path

import numpy as np
import prodrome
import pytest

ROOT = Path(__file__).parents[2]
STORED = ROOT / "tests/fixtures/version-1"
# The default with which those folds were made.
AS_STORED = {"labels.gap": "0s"}


def test_stored_folds_open_whole_and_equal_new_ones():
    stored = prodrome.load_folds(STORED / "scores", "sim01")
    np.testing.assert_array_equal(stored, np.load(STORED / "scores/folds/sim01.npy"))
    prodrome.train(STORED / "config.json", STORED / "features", "out", settings=AS_STORED)
    assert prodrome.load_folds("out", "sim01").equals(stored)
    with pytest.raises(prodrome.UsageError, match="no folds of 'other'"):
        prodrome.load_folds("out", "other")


def test_the_manuals_two_lines_give_a_folds_rows():
    prodrome.train(STORED / "config.json", STORED / "features", "out", settings=AS_STORED)
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/formats.md").read_text(), re.DOTALL)
    names = {"np": np}
    exec(next(block for block in blocks if "roles" in block).replace("chb01", "sim01"), names)
    stored = np.load(STORED / "scores/folds/sim01.npy")
    assert len(names["train"]) > 0
    np.testing.assert_array_equal(names["train"], stored[stored[:, 2] == 1, 0])
