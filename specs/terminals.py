"""Hand-held terminals as a site file describes them."""

from specs.strict import Strict


class Terminals(Strict):
    """Settings that all of a site's hand-held terminals share."""
