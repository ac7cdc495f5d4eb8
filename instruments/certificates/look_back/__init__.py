"""Holding the certificates in force against today's checks and budget terms."""
