"""Every option of a job is declared once, in the file of its group.

Lengths are millimetres, and feeds are millimetres a minute. These files evaluate their annotations,
because the words of a choice are read from its type.
"""
