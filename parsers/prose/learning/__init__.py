"""The statistical parts that the stages of the prose reader share."""
