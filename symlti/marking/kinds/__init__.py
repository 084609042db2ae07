"""How each kind of result is marked. Every module here is loaded; see `marking.registry`."""
