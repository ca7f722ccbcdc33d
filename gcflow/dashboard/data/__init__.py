"""The record, laid out so that a page's cost does not grow with the store."""
