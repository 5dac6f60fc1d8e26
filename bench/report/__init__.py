"""Turns results into the tables and plots of docs/performance.md."""
