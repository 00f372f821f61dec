"""Pure models that turn text into statements: no SQL, no printing."""
