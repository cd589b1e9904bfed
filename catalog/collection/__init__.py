"""Records to the published collection: updates applied, holdings found, the hidden left out."""

from catalog.collection.publication import Collection, Holding, Publication

__all__ = ["Collection", "Holding", "Publication"]
