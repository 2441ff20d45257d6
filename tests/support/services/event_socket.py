"""A page's end of a stream of events, with no browser."""

import json
import socket

from wsproto import ConnectionType, WSConnection, events


class EventSocket:
    def __init__(self, address, path="events", **headers):
        host, port = address.split(":")
        self._socket = socket.create_connection((host, int(port)), 30)
        self._wire, self._text = WSConnection(ConnectionType.CLIENT), ""
        self._send(events.Request(address, f"/api/v1/{path}", extra_headers=list(headers.items())))

    def take(self):
        """The next event's text, or the HTTP status or closing code that ended the stream."""
        while True:
            for event in self._wire.events():
                match event:
                    case events.RejectConnection():
                        return event.status_code
                    case events.CloseConnection():
                        return event.code
                    case events.Ping():
                        self._send(event.response())
                    case events.TextMessage():
                        self._text += event.data
                        if event.message_finished:
                            text, self._text = self._text, ""
                            return text
            self._wire.receive_data(self._socket.recv(2**20) or None)

    def data(self):
        return json.loads(self.take().partition("\ndata: ")[2])

    def answer(self):
        self._send(events.TextMessage(""))

    def close(self):
        self._socket.close()

    def _send(self, event):
        self._socket.sendall(self._wire.send(event))
