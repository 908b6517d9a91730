"""The syntaxes and containers in which element sets come."""
