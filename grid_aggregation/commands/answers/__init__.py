"""The numbers behind each command, as values. They are worded elsewhere, by the templates."""
