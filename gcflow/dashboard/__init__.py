"""The read-only web dashboard over a site's store."""
