"""Sites and networks that several tests use."""
