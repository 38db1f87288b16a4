"""Runs the batches here, on threads or on Dask: a few at a time, and in order."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from typing import Any

from ._batches import Batch
from ._judge import judge
from ._verdicts import Settings, Verdict

_BATCHES_FOR_A_THREAD = 3


def judge_all(
    batches: Iterable[Batch], settings: Settings, threads: int, client: Any, stack: ExitStack
) -> Iterator[list[Verdict]]:
    """What this starts ends with the stack."""
    if client is not None:
        if isinstance(client, str):
            client = stack.enter_context(_connect(client))
        submit = partial(client.submit, judge, pure=False)
        return _in_order(submit, batches, settings, lambda: sum(client.nthreads().values()))
    if threads == 1:
        return (judge(batch, settings) for batch in batches)
    executor = ThreadPoolExecutor(threads)
    stack.callback(executor.shutdown, cancel_futures=True)
    return _in_order(
        lambda *task: executor.submit(judge, *task), batches, settings, lambda: threads
    )


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError('a scheduler needs Dask: pip install "raygem[dask]"') from error
    return Client(address, set_as_default=False)


def _in_order(
    submit: Callable[[Batch, Settings], Any],
    batches: Iterable[Batch],
    settings: Settings,
    count_threads: Callable[[], int],
) -> Iterator[list[Verdict]]:
    pending: deque[Any] = deque()
    for batch in batches:
        pending.append(submit(batch, settings))
        if len(pending) > _BATCHES_FOR_A_THREAD * count_threads():
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()
