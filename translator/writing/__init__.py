"""Handing cases on: to files, and to the frames and logs of other libraries."""
