"""The replication report: its tables, where they came from, and the page that shows them."""
