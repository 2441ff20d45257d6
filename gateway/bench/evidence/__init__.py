"""The pages that show what was proved and tested: each one file, made to be printed.

It may import `safety`, the test results and the console's drawing.
"""
