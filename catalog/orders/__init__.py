"""Acquisitions: a ledger of events, the accounts that replaying it gives, and their papers."""
