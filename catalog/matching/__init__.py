"""Whether two records describe one edition, and which records are worth comparing.

A false merge hides a book from its readers, and a missed one only prints it twice. So what is
missing from a record never counts as agreement, and one real conflict keeps two records apart.
"""
