"""Who may do what: accounts with passwords, and tokens for devices."""
