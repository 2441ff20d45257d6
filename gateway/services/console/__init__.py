"""The console: what the site is doing, and the commands that an operator gives."""
