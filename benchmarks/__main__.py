"""Runs the named benchmarks, or all of them: every module here that has a `main`."""

import pkgutil
import sys
from importlib import import_module

import benchmarks

found = [m.name for m in pkgutil.iter_modules(benchmarks.__path__) if m.name != "__main__"]
runnable = {
    name: module.main
    for name in found
    if hasattr(module := import_module(f"benchmarks.{name}"), "main")
}
if unknown := set(sys.argv[1:]) - set(runnable):
    sys.exit(f"no benchmark {', '.join(sorted(unknown))}; choose from {', '.join(runnable)}")
for name in sys.argv[1:] or runnable:
    print(f"\n== {name} ==", flush=True)
    runnable[name]()
