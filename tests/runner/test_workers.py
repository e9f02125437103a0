import time
from functools import partial
from types import SimpleNamespace

import joblib
import pytest

from sensitivity.runner.workers import AHEAD, compute


@pytest.mark.parametrize("backend", ["threading", "loky"])
def test_results_do_not_pile_up_before_a_slow_disk(backend):
    started, stored, waiting = [], [], []

    def tasks():
        for number in range(60):
            started.append(number)
            yield SimpleNamespace(run=partial(int, number))

    def store(result):
        time.sleep(0.01)
        waiting.append(len(started) - len(stored))
        stored.append(result)

    with joblib.parallel_config(backend):
        compute(tasks(), store, jobs=2)
    assert sorted(stored) == list(range(60))
    assert max(waiting) <= 2 * AHEAD
