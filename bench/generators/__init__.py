"""Seeded generators of programs and data. The same arguments always give the same result."""
