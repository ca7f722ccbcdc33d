"""Test reports and exports, written from the record."""
