"""The services process: HTTP and everything behind it. It may fail without control noticing."""
