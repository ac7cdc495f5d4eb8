"""The platform under the laboratory's apps: settings, accounts, jobs, audit and web parts."""

__version__ = "0.2.0.dev0"
