"""The services, as tests start and work them."""
