"""Runs the named benchmarks, or all of them: every module here that has a `main`."""

import pkgutil
import sys
from importlib import import_module

import benchmarks

modules = pkgutil.walk_packages(benchmarks.__path__, "benchmarks.")
found = {one.name.rpartition(".")[2]: one.name for one in modules}
runnable = {
    name: module.main
    for name in sorted(found.keys() - {"__main__"})
    if hasattr(module := import_module(found[name]), "main")
}
if unknown := set(sys.argv[1:]) - set(runnable):
    sys.exit(f"no benchmark {', '.join(sorted(unknown))}; choose from {', '.join(runnable)}")
for name in sys.argv[1:] or runnable:
    print(f"\n== {name} ==", flush=True)
    runnable[name]()
