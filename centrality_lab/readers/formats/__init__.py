"""The formats that have a grammar of their own, a file for each."""
