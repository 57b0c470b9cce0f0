"""A yard that builds invented ships, knows the truth about them, and makes honest slips.

It shares no code with fieldlog's rules: it reaches a logbook only through the public interface.
`python -m simulation 2000`, run in `tests/`, tries that many ships and prints what went wrong.
"""
