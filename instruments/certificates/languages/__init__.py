"""A certificate's languages. Each shipped one is a TOML file of phrases, by their English."""
