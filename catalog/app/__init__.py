"""`catalog app`: the same work from a page in the user's own browser.

It decides nothing about books. A page shows what `pipeline/` found, and a click becomes a line in
one of the library's ordinary files (`folder.py`), which the command line reads just as well.
Whatever takes time runs in another process (`tasks.py`), so that the page stays alive.
"""
