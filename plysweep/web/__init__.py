"""The read-only results browser and its JSON API."""
