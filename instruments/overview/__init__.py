"""The dashboard, the search box and an instrument's page."""
