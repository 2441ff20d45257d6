"""The services process, as the supervisor starts it."""

import asyncio
import ctypes
import logging
import os
import pickle
import resource
import signal
import socket
import sys
from contextlib import suppress

from gateway.control.process.supervisor import BEAT_S, Brief
from specs.errors import InputError

_PR_SET_PDEATHSIG = 1


async def _serve(brief: Brief, supervisor: socket.socket) -> None:
    import uvicorn

    from gateway.app import build_app

    listening = brief.listening
    server: uvicorn.Server = uvicorn.Server(
        uvicorn.Config(
            build_app(brief.site, brief.folder, listening.behind_proxy, lambda: server.should_exit),
            ssl_certfile=listening.certificate,
            ssl_keyfile=listening.key,
            proxy_headers=listening.behind_proxy,
            forwarded_allow_ips="*",
            server_header=False,
            ws="wsproto",
            ws_max_size=1024,  # A page only ever says that it has taken an event.
            ws_per_message_deflate=False,
            log_config=None,
            access_log=False,
            timeout_graceful_shutdown=1,
        )
    )
    serving = asyncio.create_task(server.serve([socket.socket(fileno=brief.listener)]))
    with suppress(OSError):
        while not serving.done():
            supervisor.send(b".", socket.MSG_DONTWAIT)
            await asyncio.wait([serving], timeout=BEAT_S)
    server.should_exit = True
    await serving


def _is_a_fault(record: logging.LogRecord) -> bool:
    """A request that is cut short by the stop is none."""
    return not (record.exc_info and record.exc_info[0] is asyncio.CancelledError)


def main() -> None:
    # If control is killed, its next start needs the port at once.
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL, 0, 0, 0)
    os.nice(5)  # Where the two compete for a processor, control wins.
    logging.basicConfig(format="services %(levelname)s: %(message)s")
    logging.getLogger("uvicorn.error").addFilter(_is_a_fault)
    brief = pickle.load(sys.stdin.buffer)
    # Each terminal holds a connection, and the usual limit is 1,024.
    _, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
    try:
        asyncio.run(_serve(brief, socket.socket(fileno=os.dup(0))))
    except InputError as error:
        sys.exit(str(error))


main()
