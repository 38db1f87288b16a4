"""Translates PTX into tables and C functions for the executor beside this package.

Each distinct form of instruction becomes a small C function over the threads of a warp, and a
kernel a table of those. Whatever is not understood is an error: half precision, tensor and texture
instructions, counted barriers, recursion, and indirect or external calls.
"""
