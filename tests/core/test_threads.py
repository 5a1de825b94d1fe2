"""The methods use one BLAS thread, and leave the user's setting as it was."""

from concurrent.futures import ThreadPoolExecutor
from threading import Event

import numpy as np
import pytest
from public_calls import result_of
from threadpoolctl import threadpool_info, threadpool_limits

from demolit._core.threads import one_thread

USERS_THREADS = 3


def threads():
    pools = [pool for pool in threadpool_info() if pool["user_api"] == "blas"]
    return {pool["num_threads"] for pool in pools}


@pytest.fixture(autouse=True)
def several_threads():
    if not threads():
        pytest.skip("this BLAS has no threads that can be set")
    with threadpool_limits(USERS_THREADS, user_api="blas"):
        yield
        assert threads() == {USERS_THREADS}


@pytest.mark.parametrize("call", ["heaping.correct", "heaping.zelnik", "ehr.fit"])
def test_a_method_works_on_one_thread(call, monkeypatch):
    seen, asarray = [], np.asarray

    def watched(*arguments, **keywords):
        if not seen:
            seen.append(threads())
        return asarray(*arguments, **keywords)

    monkeypatch.setattr(np, "asarray", watched)
    result_of(call)
    assert seen == [{1}]


def test_the_setting_comes_back_after_an_error():
    with pytest.raises(ZeroDivisionError):
        one_thread(lambda: 1 / 0)()


def test_calls_that_overlap_and_end_in_the_order_that_they_began():
    second_has_begun, first_has_ended = Event(), Event()

    @one_thread
    def second():
        second_has_begun.set()
        return first_has_ended.wait(60)

    @one_thread
    def first(pool):
        started = pool.submit(second)
        assert second_has_begun.wait(60)
        return started, threads()

    with ThreadPoolExecutor() as pool:
        started, seen = first(pool)
        first_has_ended.set()
        assert started.result() and seen == {1}
