from pathlib import Path

import pandas as pd
import prodrome
import pytest

ALARMS = pd.DataFrame({"subject": "007", "time": [4800, 9000]})
SPANS = pd.DataFrame({"subject": ["007"], "start": [0], "end": [20000]})
SEIZURES = pd.DataFrame({"subject": "007", "onset": [5000, 15000], "duration": 30})
SLEEP = pd.DataFrame({"start": [0, 8000], "end": [8000, 20000], "sleep": ["asleep", "awake"]})


def test_evaluate_takes_alarms_and_context_as_frames_or_files(config):
    Path("drug.csv").write_text("start,end,level\n0,9000,2\n9000,20000,1\n")
    for out, context, hashes in [
        ("frame", SLEEP, {"context"}),
        ("file", "drug.csv", {"context"}),
        ("both", [SLEEP, Path("drug.csv")], {"context", "context/2"}),
    ]:
        result = prodrome.evaluate(
            config, ALARMS, out, seizures=SEIZURES, scored=SPANS, context=context
        )
        assert list(result.alarms["outcome"]) == [True, False]
        assert set(result.document["inputs"]) == {"scores", "scored", "seizures", *hashes}


def test_a_diary_passes_through_with_its_spans_and_gives_an_outlook():
    start = pd.Timestamp("2024-01-01")
    onsets = [start + pd.Timedelta(minutes=3000 * i + 97 * (i * i % 23)) for i in range(1, 30)]
    pd.DataFrame({"onset": onsets}).to_csv("diary.csv", index=False)
    kept = pd.DataFrame({"start": [start], "end": [pd.Timestamp("2024-03-10")]})
    result = prodrome.run("forecast", "diary.csv", "out", scored=kept)
    assert result.document["source"] == "diary"
    assert result.flags == []
    at = pd.Timestamp("2024-03-12 08:30")
    outlook = prodrome.predict("out", "diary.csv", "today", scored=kept, at=at).outlook
    assert list(outlook["end_clock"]) == ["2024-03-12T09:30:00"]
    assert 0 < outlook["risk"][0] < 1


def test_only_the_commands_that_score_take_context(data, config):
    with pytest.raises(prodrome.ProdromeError, match="no row meets"):
        prodrome.run(config, data, "out", context=SLEEP.assign(start=[1e5, 2e5], end=[2e5, 3e5]))
    with pytest.raises(TypeError, match="context"):
        prodrome.train(config, data, "out", context=SLEEP)
