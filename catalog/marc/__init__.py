"""A MARC record, and what its fields mean: headings, punctuation, formats, standard numbers."""

from catalog.marc.record import DEFAULT_LEADER, Field, Record, Subfield

__all__ = ["DEFAULT_LEADER", "Field", "Record", "Subfield"]
