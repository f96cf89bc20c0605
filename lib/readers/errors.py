"""What a reader raises."""


class InputError(ValueError):
    """A file cannot be read as it stands. The message names file, place, cause and cure."""
