"""The public API: a function for each command. Only the names in `__init__.pyi` are kept between releases."""

import lazy_loader

# `status` should not wait for the libraries that training needs.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
