"""Established headings and their references: from authority records, and the library's own."""
