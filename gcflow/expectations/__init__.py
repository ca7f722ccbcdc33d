"""A method's criteria as Great Expectations suites, and their verdicts."""
