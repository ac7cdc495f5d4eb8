"""Calculator pages and routes over its90."""
