"""The stages that every reader of prose shares. A family of parsers supplies the scores of pairs."""
