"""Every claim, as plain data: one module a study, each with its ``STATEMENTS``."""
