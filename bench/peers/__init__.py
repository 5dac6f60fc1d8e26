"""The systems that maybelog is compared with, each given its input in its own language."""
