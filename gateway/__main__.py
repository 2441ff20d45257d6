"""`python -m gateway` is the `fumikiri` command."""

from gateway.cli import main

main()
