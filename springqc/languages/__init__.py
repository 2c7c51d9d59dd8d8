"""The languages of customers' papers. Only a language that has a catalogue imports Babel."""

from springqc.languages.choice import Languages
from springqc.languages.folders import available
from springqc.languages.language import Language

__all__ = ["Language", "Languages", "available"]
