"""Jobs in SQLite or PostgreSQL. The database is also the queue.

Start at `tables.py`. `jobs.py` and `groups.py` serve callers, and `lifecycle.py` makes every change of state.
"""
