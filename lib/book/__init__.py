"""The machinery around the notebooks: what they report, how they run, and the pages written from them."""

from lib.book.report import Report

__all__ = ["Report"]
