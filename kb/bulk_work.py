"""DuckDB's settings for work on a whole knowledge base."""

from duckdb import DuckDBPyConnection

_MEMORY_LIMIT = "600MB"  # beyond it DuckDB spills to a folder beside the database
_MOST_THREADS = 4  # each needs its own share of that memory


def bound_memory(db: DuckDBPyConnection) -> None:
    """Keep memory fixed however large the store. By default DuckDB takes most of the machine's."""
    [(threads,)] = db.execute("SELECT current_setting('threads')").fetchall()
    db.execute(
        f"SET memory_limit = '{_MEMORY_LIMIT}'; SET threads = {min(threads, _MOST_THREADS)};"
        # The allocator otherwise keeps what one step freed, on top of what the next takes.
        "SET allocator_flush_threshold = '16MB'; SET allocator_bulk_deallocation_flush_threshold = '32MB';"
        "SET enable_progress_bar = false"
    )
