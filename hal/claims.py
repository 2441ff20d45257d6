"""Keeps two programs on this machine from driving one panel's outputs."""

import errno
import hashlib
import socket
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from specs.errors import InputError
from specs.site import Site
from specs.site.channel_use import channel_uses


@contextmanager
def claimed(site: Site) -> Iterator[None]:
    """A claim is an abstract socket's name: every user sees it, and it ends with its process."""
    with ExitStack() as stack:
        for use in (one for one in channel_uses(site).values() if one.outputs):
            panel, dead_man = use.panel, use.panel.fitted_dead_man
            # Two sites may share a panel, if each has a dead-man coil of its own.
            what = f"{panel.link.endpoint}/{panel.unit}/{dead_man and dead_man.coil}"
            claim = stack.enter_context(socket.socket(socket.AF_UNIX))
            try:
                claim.bind(f"\0fumikiri/{hashlib.sha256(what.encode()).hexdigest()}")
            except OSError as error:
                if error.errno != errno.EADDRINUSE:
                    raise
                raise InputError.at(
                    str(panel.link),
                    None,
                    f"a gateway is running this site, or `io` or `commission` has the panel "
                    f"{use.name}; stop that first",
                ) from None
        yield
