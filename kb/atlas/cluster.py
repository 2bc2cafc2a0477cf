"""A Dask cluster as a standard executor."""

from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager
from typing import Any

from kb import __version__
from kb.errors import KbError, quoted
from kb.text import msg

CONNECT_SECONDS = 5


@contextmanager
def executor_at(address: str | None) -> Iterator[Executor | None]:
    """The executor of the Dask scheduler there; without an address None, which means this machine's cores."""
    if address is None:
        yield None
        return
    try:
        from distributed import Client, KilledWorker
        from distributed.comm import CommClosedError
    except ImportError:
        raise KbError(msg("A scheduler needs Dask: install kb with its extra 'dask'.")) from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise KbError(
            msg(
                "No Dask scheduler answers at {address} ({reason}). An address looks like tcp://host:8786.",
                address=quoted(address),
                reason=str(error).partition("\n")[0][:200],
            )
        ) from None
    with client:
        _check_workers(client, address)
        try:
            yield client.get_executor(pure=False)
        except Exception as error:
            # What a closed client raises differs between Dask's releases, so its status is asked.
            is_lost = isinstance(error, CancelledError | CommClosedError | KilledWorker)
            if not is_lost and client.status == "running":
                raise
            raise KbError(
                msg(
                    "The Dask cluster at {address} was lost midway; the answer is not complete.",
                    address=quoted(address),
                )
            ) from None


def _check_workers(client: Any, address: str) -> None:
    try:
        client.wait_for_workers(1, timeout=CONNECT_SECONDS)
    except TimeoutError:
        raise KbError(
            msg(
                "The Dask scheduler at {address} has no workers. Start some with: dask worker ADDRESS",
                address=quoted(address),
            )
        ) from None
    # A lambda travels by value, so even a worker that lacks kb can run it.
    versions = client.run(lambda: __import__("kb").__version__, on_error="return")
    if unfit := [worker for worker, version in versions.items() if version != __version__]:
        raise KbError(
            msg(
                "The Dask worker {worker} does not have kb {version}. Install it on every worker.",
                worker=unfit[0],
                version=__version__,
            )
        )
