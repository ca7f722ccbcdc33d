"""The append-only Parquet record, read through DuckDB."""
