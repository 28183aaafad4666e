"""Reading and writing files: Parquet tables, text as people save it, checksums and atomic writes."""
