"""What people say of facts, and what they look at before they say it."""
