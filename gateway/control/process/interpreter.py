"""How to start another process of this product."""

import sys

# -P keeps a folder named `gateway` or `specs` in the working directory from being imported.
RUN_MODULE = (sys.executable, "-P", "-m")
