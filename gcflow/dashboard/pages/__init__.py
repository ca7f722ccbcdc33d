"""One module per part of the dashboard. Each page is a function from a visit to blocks."""
