"""Stations: why a request is refused, what their screens show, and their routes in the API."""
