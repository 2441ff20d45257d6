"""Work on a site's wiring while no gateway runs it."""
