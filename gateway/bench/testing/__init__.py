"""`fumikiri test`: plays runs at the real control code, or at a wired bench."""
