"""scikit-learn's estimators give the results that they give in scikit-learn."""

import json
import pickle
import sys
from pathlib import Path

import numpy as np
import prodrome
import pytest
import sklearn
from prodrome import _estimators
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.calibration import CalibratedClassifierCV
from sklearn.decomposition import PCA
from sklearn.ensemble import StackingClassifier, VotingClassifier
from sklearn.feature_selection import RFE
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from sklearn.svm import LinearSVC

X = np.random.default_rng(0).normal(size=(80, 4)).astype(np.float32)
Y = (X[:, 2] + np.random.default_rng(1).normal(size=80) > 1).astype(np.int64)
WEIGHTS = np.where(Y, 4, 0.5).astype(np.float32)
PLAIN, STEP = "sample_weight", "logisticregression__sample_weight"


class Forwards(ClassifierMixin, BaseEstimator):
    def fit(self, x, y, **keywords):
        self.inner_, self.classes_ = LogisticRegression().fit(x, y, **keywords), [0, 1]
        return self

    def predict_proba(self, x):
        return self.inner_.predict_proba(x)


class Swallows(Forwards):
    def fit(self, x, y, **keywords):
        assert not keywords.get("verbose")
        return super().fit(x, y)


def scaled(last=None):
    return make_pipeline(StandardScaler(), last or LogisticRegression())


def vote(*members):
    return VotingClassifier([(f"m{i}", member) for i, member in enumerate(members)], voting="soft")


def fitted(model, weights=WEIGHTS):
    model = _estimators.make(model, {})
    _estimators.fit(model, X, Y, weights)
    return model


def assert_as_in_sklearn(model, keywords):
    expected = clone(model).fit(X, Y, **dict.fromkeys(keywords, WEIGHTS)).predict_proba(X)[:, 1]
    np.testing.assert_allclose(_estimators.score(fitted(model), X), expected, atol=1e-6)


@pytest.mark.filterwarnings("ignore:Since Pipeline does not appear to accept sample_weight")
@pytest.mark.parametrize(
    ("model", "keywords"),
    [
        (GridSearchCV(LogisticRegression(), {"C": [0.1, 1]}, cv=2), [PLAIN]),
        (GridSearchCV(scaled(), {"logisticregression__C": [0.1, 1]}, cv=2), [STEP]),
        (scaled(RFE(LogisticRegression())), ["rfe__sample_weight"]),
        (vote(LogisticRegression(), GaussianNB(), "drop"), [PLAIN]),
        (StackingClassifier([("bayes", GaussianNB())], cv=2), [PLAIN]),
        (CalibratedClassifierCV(scaled(), cv=2), [PLAIN, STEP]),
        (Forwards(), [PLAIN]),
    ],
)
def test_weights_reach_the_classifiers_inside_a_wrapper(model, keywords):
    assert_as_in_sklearn(model, keywords)


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (Swallows(), "Swallows.fit .* ignores"),
        (vote(GaussianNB(), Swallows()), "Swallows.fit .* ignores"),
        (CalibratedClassifierCV(KNeighborsClassifier()), "KNeighborsClassifier.fit has no"),
        (GridSearchCV(scaled(), {"logisticregression": [GaussianNB(), Swallows()]}), "Swallows"),
        (CalibratedClassifierCV(vote(GaussianNB())), "only with metadata routing"),
        (vote(scaled(), GaussianNB()), "only with metadata routing"),
    ],
)
def test_weights_that_a_classifier_would_not_get_are_refused(model, cause):
    with pytest.raises(TypeError, match=f"{cause}.*validation.balance"):
        fitted(model)


@pytest.fixture
def routing():
    with sklearn.config_context(enable_metadata_routing=True):
        yield


def routed(scaler, last):
    return make_pipeline(StandardScaler().set_fit_request(sample_weight=scaler), last)


def asking(request=True):
    return LogisticRegression().set_fit_request(sample_weight=request)


def test_metadata_routing_decides_where_weights_go(routing):
    assert_as_in_sklearn(routed(True, asking()), [PLAIN])
    assert_as_in_sklearn(routed(False, asking("importance")), ["importance"])
    assert_as_in_sklearn(vote(routed(False, asking()), asking()), [PLAIN])
    for last in (asking(False), Forwards()):
        with pytest.raises(TypeError, match="has not requested them"):
            fitted(routed(True, last))
    without_requests = fitted(scaled())[-1].coef_
    np.testing.assert_allclose(without_requests, fitted(routed(False, asking()))[-1].coef_)


def test_the_callers_sklearn_config_holds_in_fitting_and_scoring(data, config, routing):
    config["validation"] = {"balance": "class_weights"}
    by_name = FunctionTransformer(lambda table: table[["x0", "x1"]])
    model = make_pipeline(StandardScaler().set_fit_request(sample_weight=True), by_name, asking())
    with sklearn.config_context(transform_output="pandas"):
        prodrome.train(config, data, "out", model=model, threads=1)
    Path("out").rename("moved")
    assert prodrome.predict("moved", data, "new", allow_external=True).scores["score"].std() > 0


def test_a_model_may_offer_probabilities_only_once_it_is_fitted(data, config):
    model = StackingClassifier([("bayes", GaussianNB())], cv=2)
    assert prodrome.run(config, data, "out", model=model).subjects["window_auc"][0] > 0.7
    with pytest.raises(prodrome.UsageError, match="no method predict_proba.*Calibrated"):
        prodrome.run(config, data, "other", model=LinearSVC())


def test_importances_are_those_of_prodromes_own_columns():
    for model in (LinearSVC(), scaled(), GridSearchCV(scaled(), {}, cv=2)):
        assert np.argmax(_estimators.importances(fitted(model, np.ones(80)), 4)) == 2
    rotated = make_pipeline(PCA(), LogisticRegression())
    assert _estimators.importances(fitted(rotated), 4) is None


def test_a_linear_svm_ranks_columns_for_recursive_elimination(data, config):
    command = [sys.executable, "-m", "prodrome.model", "sklearn.svm:LinearSVC"]
    ranker = {"type": "external", "command": command}
    config["selection"] = {"type": "recursive_elimination", "columns": 2, "model": ranker}
    prodrome.train(config, data, "out", model="logistic", threads=1)
    final = json.loads(Path("out/folds.json").read_text())["subjects"][0]["final_model"]
    assert len(final["selected"]) == 2


def test_stored_models_find_the_function_that_names_their_definitions(monkeypatch):
    monkeypatch.setattr(sys.modules["__main__"], "Stored", None, raising=False)
    state = b"cprodrome._estimators\n_define\n(VStored\ncbuiltins\nint\n(V7\nttR."
    assert pickle.loads(state) == sys.modules["__main__"].Stored == 7
