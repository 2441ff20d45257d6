"""Why a request was not carried out. The API and the commands both show the text."""


class RefusedError(Exception):
    """Its text says why."""


class UnknownError(RefusedError):
    """There is nothing of that name."""
