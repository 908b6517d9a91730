"""A site, a ring of users, and the table of what they see."""
