"""Alembic migrations. `models.schema` runs them; revisions are numbered 0001, 0002, ..."""
