"""What detection and the routes show, with no regard to any number.

It may import nothing else of its service.
"""
