"""Nothing that an estimator has learnt before reaches a fold."""

from pathlib import Path

import numpy as np
import prodrome
import pytest
from prodrome import _estimators
from sklearn.base import BaseEstimator
from sklearn.calibration import CalibratedClassifierCV
from sklearn.ensemble import RandomForestClassifier
from sklearn.feature_selection import SelectFromModel
from sklearn.frozen import FrozenEstimator
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler

X = np.random.default_rng(0).normal(size=(60, 4)).astype(np.float32)
Y = np.arange(60) % 2


def forest():
    return RandomForestClassifier(3, warm_start=True, random_state=0)


class Holder:
    def __init__(self, inner):
        self.parts = {"inner": [inner]}

    def fit(self, x, y):
        self.parts["inner"][0].fit(x, y)

    def predict_proba(self, x):
        return self.parts["inner"][0].predict_proba(x)


class RefersToItself(Holder):
    def __init__(self, inner):
        super().__init__(make_pipeline(FunctionTransformer(self.double), inner))

    def double(self, x):
        return 2 * x


class HidesItsState(BaseEstimator):
    def __init__(self):
        self.inner = forest()

    def fit(self, x, y):
        self.inner.fit(x, y)

    def predict_proba(self, x):
        return self.inner.predict_proba(x)


def scores_of(target):
    model = _estimators.make(target, {})
    _estimators.fit(model, X, Y, np.ones(len(Y)))
    return _estimators.score(model, X)


@pytest.mark.parametrize(
    "wrap",
    [
        lambda inner: inner,
        lambda inner: lambda: inner,
        lambda inner: make_pipeline(StandardScaler(), inner),
        lambda inner: make_pipeline(make_pipeline(inner)),
        Holder,
        RefersToItself,
    ],
)
def test_a_fitted_estimator_is_cloned_wherever_it_lies(wrap):
    misled = forest().fit(X, 1 - Y)
    np.testing.assert_array_equal(scores_of(wrap(misled)), scores_of(wrap(forest())))
    assert len(misled.estimators_) == 3


def test_an_estimator_that_does_not_look_fitted_is_cloned_too():
    misled = HidesItsState()
    misled.fit(X, 1 - Y)
    np.testing.assert_array_equal(scores_of(misled), scores_of(HidesItsState()))


def test_a_factory_may_return_the_same_object_each_time():
    class Counter:
        fits = 0

        def fit(self, x, y):
            self.fits += 1

        def predict_proba(self, x):
            return np.full(len(x), self.fits / 10)

    shared = Counter()
    assert scores_of(lambda: shared)[0] == scores_of(lambda: shared)[0]


def test_an_estimator_that_cannot_be_cloned_is_refused_only_if_it_is_fitted():
    class Odd(BaseEstimator):
        def __init__(self, **settings):
            self.level = settings["level"]

        def fit(self, x, y):
            self.level_ = self.level
            return self

        def predict_proba(self, x):
            return np.full(len(x), self.level_)

    assert scores_of(Odd(level=0.25))[0] == 0.25
    with pytest.raises(prodrome.UsageError, match="cannot clone.*not fitted"):
        scores_of(Odd(level=0.25).fit(X, Y))


NAMED = """
import numpy as np
from sklearn.ensemble import RandomForestClassifier

def make():
    return RandomForestClassifier(3, warm_start=True, random_state=0)

fitted = make().fit(np.eye(4), [0, 0, 1, 1])
CHOICES = {"forests": [fitted]}

class UsesAGlobal:
    def fit(self, x, y):
        self.forest = CHOICES["forests"][0].fit(x, y)

    def predict_proba(self, x):
        return self.forest.predict_proba(x)
"""


@pytest.mark.parametrize("name", ["named.py:fitted", "named:UsesAGlobal"])
def test_a_fitted_estimator_in_a_file_or_module_starts_anew(data, config, name):
    Path("named.py").write_text(NAMED)
    expected = prodrome.train(config, data, "new", model="named.py:make", threads=1).scores
    assert prodrome.train(config, data, "out", model=name, threads=1).scores.equals(expected)


@pytest.mark.parametrize(
    "keep",
    [
        FrozenEstimator,
        lambda fitted: CalibratedClassifierCV(FrozenEstimator(fitted)),
        lambda fitted: CalibratedClassifierCV(fitted, cv="prefit"),
        lambda fitted: make_pipeline(SelectFromModel(fitted, prefit=True), LogisticRegression()),
    ],
)
def test_an_estimator_that_is_meant_to_stay_fitted_is_refused(data, config, keep):
    with pytest.raises(prodrome.UsageError, match="test rows.*without FrozenEstimator or prefit"):
        prodrome.train(config, data, "out", model=keep(forest().fit(X, Y)))


def test_using_an_estimator_without_fitting_it_is_explained():
    scaler = StandardScaler().fit(X)
    model = make_pipeline(FunctionTransformer(lambda x: scaler.transform(x)), LogisticRegression())
    with pytest.raises(TypeError, match="unfitted clones.*load it from its file"):
        scores_of(model)


def test_a_skorch_module_keeps_its_weights_unless_the_network_has_trained_them():
    skorch, torch = pytest.importorskip("skorch"), pytest.importorskip("torch")
    module = torch.nn.Sequential(torch.nn.Linear(4, 2), torch.nn.Softmax(dim=1))
    network = skorch.NeuralNetClassifier(module, max_epochs=1, train_split=None, verbose=0)
    start = _estimators.make(lambda: network, {}).module
    assert start is not module
    assert torch.equal(start[0].weight, module[0].weight)
    network.fit(X, Y)
    with pytest.raises(prodrome.UsageError, match="has trained the module"):
        _estimators.make(network, {})
