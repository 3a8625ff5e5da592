"""Published cases and their checker."""
