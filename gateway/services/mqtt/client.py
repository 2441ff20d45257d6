"""aiomqtt's client, with one race mended."""

from typing import Any

from aiomqtt import Client


class MendedClient(Client):
    """The library watches a socket a turn after it is asked to, and by number. If the broker has
    hung up in between, that number is closed or belongs to another connection."""

    def _on_socket_register_write(self, client: Any, userdata: Any, sock: Any) -> None:
        self._loop.call_soon_threadsafe(self._watch_if_open, client, sock)

    def _watch_if_open(self, client: Any, sock: Any) -> None:
        if (number := sock.fileno()) >= 0:
            self._loop.add_writer(number, self._write, client)

    def _write(self, client: Any) -> None:
        try:
            client.loop_write()
        except Exception as error:  # Whatever it was, this connection is over.
            if not self._disconnected.done():
                self._disconnected.set_exception(error)
