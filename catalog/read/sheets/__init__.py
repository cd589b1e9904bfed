"""Spreadsheets to brief MARC records."""

from catalog.read.sheets.records import read

__all__ = ["read"]
