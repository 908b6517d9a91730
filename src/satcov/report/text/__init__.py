"""The summary, the findings and the tables to paste into a paper."""
