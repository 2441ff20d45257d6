"""Commands on the services' stores."""
