"""One-time enrolment links."""

from urllib.parse import urlsplit

import segno

from specs.site.links import THIS_MACHINE

PAGE = "/terminal"


def link(base_url: str, code: str) -> str:
    # After the #, the code reaches no server's log and no messenger's link preview.
    return f"{base_url.rstrip('/')}{PAGE}#link={code}"


def qr_code(address: str) -> segno.QRCode:
    return segno.make_qr(address, error="m")


def fault_in(base_url: str) -> str | None:
    """Why a phone could not use a link to that address."""
    try:
        parts = urlsplit(base_url)
    except ValueError:
        parts = urlsplit("")
    if not parts.hostname or parts.path.strip("/") or parts.query or parts.fragment:
        return "give only the scheme, host and port, such as https://crossing.example:8443"
    if parts.scheme != "https" and (parts.scheme != "http" or parts.hostname not in THIS_MACHINE):
        return "a phone gives its position only to an https:// address"
    return None
